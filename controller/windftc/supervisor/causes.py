"""Why a turbine stops. The channel SafeStop logs these codes, so new ones go at the end."""

from typing import Final

CAUSES: Final = (
    "nothing",
    "a diagnosis",
    "overspeed",
    "a pitch deviation",
    "grid loss",
    "tower acceleration",
    "yaw error",
    "storm",
    "command",
    "a mismatch of the speeds",
    "a failed speed or pitch sensor",
    "a failed load sensor",
)
NOTHING: Final = 0
DIAGNOSIS: Final = 1
OVERSPEED: Final = 2
DEVIATION: Final = 3
GRID_LOSS: Final = 4
TOWER_ACCELERATION: Final = 5
YAW_ERROR: Final = 6
STORM: Final = 7
COMMAND: Final = 8
SPEED_MISMATCH: Final = 9
CONTROL_SENSOR: Final = 10
LOAD_SENSOR: Final = 11


def is_urgent(cause: int) -> bool:
    return cause not in (YAW_ERROR, STORM, LOAD_SENSOR)


def passes_by_itself(cause: int) -> bool:
    """The others may mean damage, so only a command starts the turbine after them."""
    return cause in (GRID_LOSS, YAW_ERROR, STORM)
