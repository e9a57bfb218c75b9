"""One controller, joined to the swap array of its host."""

import math
from typing import Any, Final

from windftc.controller import Controller
from windftc.core.errors import WindftcError
from windftc.core.part import Channel
from windftc.core.signals import BLADES, Demands, Signals, clamp, in_yawed_frame
from windftc_discon import records
from windftc_discon.logfile import LogFile, store
from windftc_discon.supervision import Supervision
from windftc_discon.wrapped import Wrapped

COLLECTIVE: Final = (
    "the host moves all blades together. Set Ptch_Cntrl to 1 in the ServoDyn file (record 28)"
)


def read_step(swap: Any) -> float:
    """Return the step that the host meant, such as 0.0125, from its single-precision copy."""
    step: float = swap[records.STEP]
    if not 0.0 < step < math.inf:
        raise WindftcError(f"the time step (record 3) must be positive and finite, not {step}.")
    return float(f"{step:.7g}")


class Turbine:
    """Reads the true signals from the swap array, and writes back the demands and the log."""

    def __init__(self, controller: Controller, ffi: Any, address: int, tag: float) -> None:
        self.controller = controller
        self.address = address
        self.tag = tag
        self.truth = Signals()
        self.time = 0.0
        array = ffi.cast("float *", address)
        case, law = controller.case, controller.own_law
        self.wrapped = law if isinstance(law, Wrapped) else None
        self.reads_blade_loads = case.needs_blade_loads()
        # The protection and the virtual sensors check the speeds by the azimuth's rate.
        self.checks_speeds = controller.supervisor is not None or bool(controller.case.tolerance)
        self.reads_platform = case.needs_platform_motion()
        if case.python_classes() or case.control.serial:  # which may use any signal
            self.reads_blade_loads = True
            self.reads_platform |= bool(array[records.ARRAY_LENGTH] > records.PLATFORM_PITCH_RATE)
        length = records.PLATFORM_PITCH_RATE + 1 if self.reads_platform else records.LENGTH
        if self.reads_platform and not array[records.ARRAY_LENGTH] >= length:
            raise WindftcError(
                f"the pitch law needs the platform's pitch rate (record {length}), and the host's "
                f"swap array ends at record {array[records.ARRAY_LENGTH]:g}."
            )
        self.supervision = Supervision(controller, array[records.LOG_START])
        self.reads_blade_loads |= self.supervision.reads_moments
        self.has_platform = self.reads_platform or _reports_platform(array)
        if self.has_platform:
            length = records.PLATFORM_PITCH_RATE + 1
        if self.supervision.brakes:
            length = max(length, records.BRAKE_TORQUE + 1)
        self.swap: Any = memoryview(ffi.buffer(array, 4 * length)).cast("f")
        self.host_step: float = self.swap[records.STEP]
        self._check_host()
        self.ffi, self.array = ffi, array
        self.channels: list[Channel] = []
        self.is_logging = False
        self.log_start = 0
        self.log_records: Any = None
        self.log_file: LogFile | None = None

    def find_channels(self) -> None:
        """Lay out the log. A wrapped library's share is known only after its first call."""
        first, room = int(self.swap[records.LOG_START]), int(self.swap[records.LOG_ROOM])
        self.channels = self.controller.channels()
        self.is_logging = first > records.LENGTH and room >= len(self.channels)
        self.log_start = first - 1
        self._find_log_records()

    def move_to(self, address: int) -> None:
        """Follow a host that has passed a new copy of the array."""
        self.address = address
        self.array = self.ffi.cast("float *", address)
        self.swap = memoryview(self.ffi.buffer(self.array, self.swap.nbytes)).cast("f")
        self._find_log_records()
        if self.wrapped is not None:
            self.wrapped.move_to(address)

    def _find_log_records(self) -> None:
        raw = self.ffi.buffer(self.array + self.log_start, 4 * len(self.channels))
        self.log_records = memoryview(raw).cast("f")

    def _check_host(self) -> None:
        blades = self.swap[records.BLADE_COUNT]
        if blades not in (0, BLADES):
            raise WindftcError(f"the turbine has {blades:g} blades, and windftc needs {BLADES}.")
        case, law = self.controller.case, self.controller.own_law
        if self.swap[records.INDIVIDUAL_PITCH] != 1.0:
            if reason := case.reason_for_individual_pitch():
                raise WindftcError(f"{reason}, but {COLLECTIVE}.")
            if law is not None:
                law.keep_blades_together(COLLECTIVE)
        rotor, generator = self.swap[records.ROTOR_SPEED], self.swap[records.GENERATOR_SPEED]
        compares_speeds = case.diagnosis or self.controller.supervisor is not None
        if compares_speeds and not self.controller.started and rotor > 0.1:
            ratio = case.drivetrain.gear_ratio
            if abs(generator / rotor / ratio - 1.0) > 0.1:
                raise WindftcError(
                    f"the host's gear ratio is {generator / rotor:.4g}, and drivetrain.gear_ratio "
                    f"{ratio:g}. Diagnosis and protection need this turbine's ratings, limits "
                    "and drivetrain."
                )

    def step(self) -> None:
        self.answer(self.advance())

    def advance(self) -> Demands:
        swap, truth, step = self.swap, self.truth, self.controller.time_step
        host_step: float = swap[records.STEP]
        if host_step != self.host_step:
            raise WindftcError(
                f"the time step (record 3) changed from {step:g} to {host_step:g} s."
            )
        # The host's clock is single precision, so round it to a whole number of steps.
        self.time = math.floor(self._read(records.TIME, "the time") / step + 0.5) * step
        truth.pitch[0] = self._read(records.PITCH_1, "the pitch of blade 1")
        truth.pitch[1] = self._read(records.PITCH_2, "the pitch of blade 2")
        truth.pitch[2] = self._read(records.PITCH_3, "the pitch of blade 3")
        truth.rotor_speed = self._read(records.ROTOR_SPEED, "the rotor speed")
        truth.generator_speed = self._read(records.GENERATOR_SPEED, "the generator speed")
        truth.generator_torque = self._read(records.GENERATOR_TORQUE, "the generator torque")
        truth.wind_speed = self._read(records.WIND_SPEED, "the wind speed")
        if self.supervision.is_whole:
            truth.yaw_error = self._read(records.YAW_ERROR, "the yaw error")
        if self.reads_blade_loads or self.checks_speeds:
            truth.azimuth = self._read(records.AZIMUTH, "the azimuth")
        if self.reads_blade_loads:
            self._read_blade_loads()
        self._read_motion()
        return self.controller.step(self.time, truth)

    def answer(self, delivered: Demands) -> None:
        swap = self.swap
        values: list[float] = []
        self.controller.log(values)
        for index in range(len(values)):
            if not _is_finite(values[index]):
                name = self.channels[index][0]
                raise WindftcError(f"the signal {name} is not finite at {self.time:g} s.")
        collective = delivered.mean_pitch()
        if not _is_finite(collective + delivered.torque):
            raise WindftcError(f"the controller's output is not finite at {self.time:g} s.")
        swap[records.PITCH_DEMAND_1] = delivered.pitch[0]
        swap[records.PITCH_DEMAND_2] = delivered.pitch[1]
        swap[records.PITCH_DEMAND_3] = delivered.pitch[2]
        swap[records.COLLECTIVE_DEMAND] = collective
        swap[records.TORQUE_DEMAND] = delivered.torque
        self.supervision.answer(swap)
        if self.wrapped is None:
            swap[records.PITCH_OVERRIDE] = swap[records.TORQUE_OVERRIDE] = 0.0
        swap[records.LOG_COUNT] = float(len(self.channels)) if self.is_logging else 0.0
        if self.is_logging:
            store(values, self.log_records)
        if self.log_file is not None:
            self.log_file.append(self.time, values)

    def flush_log(self) -> None:
        if self.log_file is not None:
            self.log_file.flush()

    def close(self) -> None:
        try:
            if self.log_file is not None:
                self.log_file.close()
        finally:
            if self.controller.own_law is not None:
                self.controller.own_law.close()

    def _read_motion(self) -> None:
        """Turn the motion into the nacelle's frame. docs/library.md gives each record's own.

        The accelerations are in the tower top's frame, which yaws with the platform alone. The
        platform's rates are in the inertial frame. The heading is the sum of the two yaw angles.
        """
        truth = self.truth
        heading = truth.nacelle_yaw = self._read(records.NACELLE_YAW, "the nacelle's yaw")
        bearing = heading
        if self.has_platform:
            bearing -= _angle_of(self._read(records.PLATFORM_YAW, "the platform's yaw"))
        x = self._read(records.TOWER_TOP_ACCELERATION_X, "an acceleration")
        y = self._read(records.TOWER_TOP_ACCELERATION_Y, "an acceleration")
        truth.fore_aft_acceleration, truth.sideways_acceleration = in_yawed_frame(x, y, bearing)
        if self.wrapped is not None:
            self.wrapped.bearing = bearing
        if self.reads_platform:
            x = self._read(records.PLATFORM_ROLL_RATE, "a platform rate")
            y = self._read(records.PLATFORM_PITCH_RATE, "a platform rate")
            _, truth.platform_pitch_rate = in_yawed_frame(x, y, heading)

    def _read_blade_loads(self) -> None:
        truth, meaning = self.truth, "a root moment"
        for b in range(BLADES):
            truth.out_of_plane_moment[b] = self._read(records.OUT_OF_PLANE_MOMENT_1 + b, meaning)
            truth.in_plane_moment[b] = self._read(records.IN_PLANE_MOMENT_1 + b, meaning)

    def _read(self, record: int, meaning: str) -> float:
        value: float = self.swap[record]
        if not _is_finite(value):
            raise WindftcError(
                f"{meaning} (record {record + 1}) is not finite at {self.time:g} s: it is {value}."
            )
        return value


def _reports_platform(array: Any) -> bool:
    """Only an array that points to the platform's motion is sure to hold its own length."""
    if array[records.PLATFORM_START] != records.PLATFORM_SURGE + 1:
        return False
    return bool(array[records.ARRAY_LENGTH] > records.PLATFORM_PITCH_RATE)


def _angle_of(rotation: float) -> float:
    """OpenFAST's GetSmllRotAngs gives a turn by ψ as 2 sin(ψ/2), however large it is."""
    return 2.0 * math.asin(clamp(0.5 * rotation, -1.0, 1.0)) if rotation != 0.0 else 0.0


def _is_finite(value: float) -> bool:
    return abs(value) < 3e38  # in single precision; false for NaN too
