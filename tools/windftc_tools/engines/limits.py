"""What an engine cannot do of what a case asks."""

from windftc.core.errors import CaseError
from windftc_tools.case.schema import Case
from windftc_tools.engines.channels import CHANNELS
from windftc_tools.engines.openfast.sea_inputs import has_brake

# The benchmark's drivetrain swings at 4.5 Hz, nearly undamped. A torque that lags that by over 90°
# drives it, and with the converter's 29° a step of 0.038 s is enough.
LONGEST_BENCHMARK_STEP = 0.03  # s

LACKING_RECORDS = (
    "control.discon: the built-in engine fills the records that OpenFAST fills on our decks. It "
    "lacks the second tower modes in 53, 54, 82 and 83, and the demand of a yaw torque in 41. As "
    "on those decks, the settings in 5 to 9, 13, 16 to 19, 22, 25 and 26 are 0, and there are no "
    "flaps (120 to 122), lidar, cables or structural control (from 2001)."
)
LACKING_ON_DECK = (
    "control.discon: the built-in engine lacks the demand of a yaw torque in record 41, flaps (120 "
    "to 122), and lidar, cables and structural control (from 2001)."
)
BENCHMARK_RECORDS = (
    "control.discon: the benchmark measures only records 4, 15, 20, 21, 23, 27, 33, 34 and 60. It "
    "lacks all loads, accelerations and yaw, which stay 0, and obeys only the pitch and the torque."
)
NO_BRAKE = (
    "control.discon: on the jacket, OpenFAST has a shaft brake only in a case with a supervisor. "
    "Records 36 and 107 have no effect in this one."
)


def lacking_records(engine: str, case: Case) -> str | None:
    """Say which of the swap array's records a wrapped library cannot rely on."""
    if case.control.discon is None:
        return None
    if case.has_own_turbine:
        return LACKING_ON_DECK if engine == "builtin" else None
    if case.traits.is_benchmark:
        return BENCHMARK_RECORDS
    if engine == "builtin":
        return LACKING_RECORDS
    return None if has_brake(case) else NO_BRAKE


def check_benchmark_step(case: Case) -> None:
    """Only a simulation is refused. A recording may have any step."""
    if case.traits.is_benchmark and case.time_step > LONGEST_BENCHMARK_STEP:
        raise CaseError(
            f"time_step: at {case.time_step:g} s the torque comes so late that it can drive the "
            f"4.5 Hz mode of the benchmark's drivetrain. Take at most {LONGEST_BENCHMARK_STEP:g}; "
            "the benchmark's own step is 0.01."
        )


def check_builtin_channels(case: Case) -> None:
    known = " ".join(CHANNELS.values()).split()
    if case.has_own_turbine:  # whose tower gauges are its own
        known = [name for name in known if not name.startswith("TwHt")]
    if lacking := [name for name in case.channels if name not in known]:
        raise CaseError(
            f"channels: the built-in engine has no {', '.join(lacking)}. Use '--engine openfast', "
            "or take them out."
        )
