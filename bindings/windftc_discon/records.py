"""Places in the swap array. Bladed and OpenFAST count records from 1, hence each `- 1`."""

from typing import Final

STATUS: Final = 1 - 1
TIME: Final = 2 - 1
STEP: Final = 3 - 1
PITCH_1: Final = 4 - 1
LAST_PITCH_DEMAND: Final = 11 - 1
POWER: Final = 15 - 1
GENERATOR_SPEED: Final = 20 - 1
ROTOR_SPEED: Final = 21 - 1
GENERATOR_TORQUE: Final = 23 - 1
YAW_ERROR: Final = 24 - 1
WIND_SPEED: Final = 27 - 1
INDIVIDUAL_PITCH: Final = 28 - 1
OUT_OF_PLANE_MOMENT_1: Final = 30 - 1  # and the other blades' after it
PITCH_2: Final = 33 - 1
PITCH_3: Final = 34 - 1
CONTACTOR: Final = 35 - 1
BRAKE: Final = 36 - 1
NACELLE_YAW: Final = 37 - 1
TAG: Final = 39 - 1  # a reserved output, which OpenFAST does not read; see registry.py
PITCH_DEMAND_1: Final = 42 - 1
PITCH_DEMAND_2: Final = 43 - 1
PITCH_DEMAND_3: Final = 44 - 1
COLLECTIVE_DEMAND: Final = 45 - 1
TORQUE_DEMAND: Final = 47 - 1
YAW_RATE_DEMAND: Final = 48 - 1
MESSAGE_SIZE: Final = 49 - 1
INFILE_SIZE: Final = 50 - 1
OUTNAME_SIZE: Final = 51 - 1
TOWER_TOP_ACCELERATION_X: Final = 53 - 1
TOWER_TOP_ACCELERATION_Y: Final = 54 - 1
PITCH_OVERRIDE: Final = 55 - 1
TORQUE_OVERRIDE: Final = 56 - 1
AZIMUTH: Final = 60 - 1
BLADE_COUNT: Final = 61 - 1
LOG_ROOM: Final = 62 - 1
LOG_START: Final = 63 - 1
OUTNAME_ROOM: Final = 64 - 1
LOG_COUNT: Final = 65 - 1
PLATFORM_START: Final = 66 - 1
IN_PLANE_MOMENT_1: Final = 69 - 1

# Every host's array has at least the records above.
LENGTH: Final = 71

BRAKE_TORQUE: Final = 107 - 1
BRAKE_BY_TORQUE: Final = 16.0  # the value of BRAKE at which the host reads BRAKE_TORQUE

# Only OpenFAST's goes on to the platform's motion.
ARRAY_LENGTH: Final = 129 - 1
PLATFORM_SURGE: Final = 1001 - 1
PLATFORM_YAW: Final = 1006 - 1
PLATFORM_ROLL_RATE: Final = 1010 - 1
PLATFORM_PITCH_RATE: Final = 1011 - 1

# Values of STATUS.
FIRST_CALL: Final = 0
NEXT_STEP: Final = 1
LAST_CALL: Final = -1
CHECKPOINT: Final = -8
RESTART: Final = -9
