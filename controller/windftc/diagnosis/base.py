"""What a diagnoser must do, and the verdicts that it can give."""

from typing import ClassVar, Final

from windftc.core.part import Part
from windftc.core.signals import ALL_PLACES, Demands, Signals
from windftc.estimation.drive_change import DriveChange

# A verdict is logged as its place in this list, so stored runs need new ones to go at the end.
VERDICTS: Final = (
    "healthy",
    "unknown",
    "high_air_content",
    "pump_wear",
    "hydraulic_leakage",
    "effectiveness_loss",
    "stuck_blade",
    "pitch_bias",
    "converter_offset",
    "slow_converter",
    "sensor_stuck",
    "sensor_scaled",
    "sensor_offset",
    "second_sensor_stuck",
    "second_sensor_scaled",
    "second_sensor_offset",
    "slow_actuator",
    "pitch_runaway",
    "pitch_misalignment",
    "added_mass",
    "rough_blade",
    "imbalance",
    "sensor_drift",
    "stuck_yaw",
    "power_deficit",
    "ambiguous",
)
HEALTHY: Final = 0
UNKNOWN: Final = 1
HIGH_AIR_CONTENT: Final = 2
PUMP_WEAR: Final = 3
HYDRAULIC_LEAKAGE: Final = 4
EFFECTIVENESS_LOSS: Final = 5
STUCK_BLADE: Final = 6
PITCH_BIAS: Final = 7
CONVERTER_OFFSET: Final = 8
SLOW_CONVERTER: Final = 9
SENSOR_STUCK: Final = 10
SENSOR_SCALED: Final = 11
SENSOR_OFFSET: Final = 12
SLOW_ACTUATOR: Final = 16  # it has slowed, and the data have not told why
PITCH_RUNAWAY: Final = 17
PITCH_MISALIGNMENT: Final = 18
ADDED_MASS: Final = 19
ROUGH_BLADE: Final = 20
IMBALANCE: Final = 21  # of any kind, on any blade
SENSOR_DRIFT: Final = 22
STUCK_YAW: Final = 23
POWER_DEFICIT: Final = 24  # against the measured wind, whatever the cause
AMBIGUOUS: Final = 25  # one of the components that may be at fault; the evidence cannot decide

# A diagnoser's status, where it has one. It is logged as its place in this list.
STATUSES: Final = (
    "watching",
    "learning",
    "data_sheet_does_not_fit",
    "learnt_without_motion",
    "waiting_for_revolutions",
    "loads_not_sensed",
)
WATCHING: Final = 0
LEARNING: Final = 1
DOES_NOT_FIT: Final = 2
LEARNT_WITHOUT_MOTION: Final = 3
WAITING: Final = 4
LOADS_NOT_SENSED: Final = 5


def is_name(verdict: int) -> bool:
    return verdict > UNKNOWN and verdict != AMBIGUOUS


def blames_sensor(verdict: int) -> bool:
    return SENSOR_STUCK <= verdict <= SENSOR_OFFSET


def may_be_slowing(verdict: int) -> bool:
    """Say whether a blade's verdict is an alarm that changed dynamics may be behind."""
    return UNKNOWN <= verdict <= HYDRAULIC_LEAKAGE or verdict == SLOW_ACTUATOR


class Finding(Part):
    """The verdict on one place. A faulty sensor can be known before its fault has a name."""

    state: ClassVar[tuple[str, ...]] = ("verdict", "sensor")

    def __init__(self) -> None:
        self.verdict = HEALTHY
        self.sensor = 0  # the faulty one, 1 or 2; 0 for none

    def set(self, verdict: int, sensor: int = 0) -> None:
        self.verdict = verdict + 3 if sensor == 2 and blames_sensor(verdict) else verdict
        self.sensor = sensor


class Diagnoser(Part):
    """Judges the hardware from measurements and demands, and logs its verdicts.

    It is built from its settings and the `Nominal`. Each update renews `findings`, by place.
    A replay clears `has_channels` at each place whose signals the record lacks, and ignores the
    finding there. Those signals are 0, and must not sway the findings at other places.
    The bank clears it at the drivetrain's places while the turbine is out of production.
    """

    def __init__(self) -> None:
        self.findings = [Finding() for _ in ALL_PLACES]
        self.joint = self.findings  # of all the diagnosers, in the step before; the bank sets it
        self.excites = False
        self.trusts_torque_and_power = True  # and so may blame their faults on something else
        self.has_channels = [True] * len(ALL_PLACES)
        self.is_producing = True  # the bank renews it

    def start(self, measured: Signals) -> None:
        """Take the first measurements as the state of a turbine at rest."""

    def resume(self, measured: Signals) -> None:
        """Take the first measurements after a gap in a record. `update` then gets them too.

        Rest the models on them, drop the evidence that has not led to a verdict, and settle
        again. Keep the verdicts, and all that was learnt.
        """
        self.start(measured)

    def update(self, measured: Signals, last: Demands) -> None:
        """Take this step's measurements, and the demands that led to them."""
        raise NotImplementedError

    def change_of(self, blade: int) -> DriveChange | None:
        """Return how a blade differs from what was learnt of it. It is renewed in place.

        A diagnoser that trusts the data sheet returns None.
        """
        return None

    def misalignment(self) -> list[float] | None:
        """Return the pitch by which each blade's load is off, or None if that is not known now."""
        return None

    def excite(self, demands: Demands) -> None:
        """Add a test signal to the laws' demands. It is called only if `excites` is set."""
