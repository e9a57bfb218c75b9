"""Joins the checks of `rotor`, and decides which of them can be trusted."""

from typing import Any, ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Channel
from windftc.core.signals import (
    ALL_PLACES,
    AZIMUTH,
    BLADES,
    FORE_AFT,
    POWER,
    ROOT_SENSORS,
    ROTOR_BLADES,
    SIDEWAYS,
    TORQUE,
    WHOLE_ROTOR,
    WIND,
    YAW_DRIVE,
    Demands,
    Signals,
)
from windftc.core.units import DEGREE, KILO
from windftc.diagnosis.base import (
    HEALTHY,
    LOADS_NOT_SENSED,
    SENSOR_STUCK,
    WAITING,
    WATCHING,
    Diagnoser,
)
from windftc.diagnosis.rotor.aerodynamics import Aerodynamics, model_of
from windftc.diagnosis.rotor.averager import Averager
from windftc.diagnosis.rotor.errors import Frozen
from windftc.diagnosis.rotor.revolutions import Revolutions
from windftc.diagnosis.rotor.sensor_checks import (
    FROZEN_TIME,
    AccelerometerCheck,
    AzimuthCheck,
    TorqueAndPower,
    YawDriveCheck,
)
from windftc.diagnosis.rotor.settings import RotorSettings
from windftc.diagnosis.rotor.wind_check import WindCheck

SLOWEST: Final = 0.45  # of the rated speed; below any speed of production
HIGHEST_PITCH: Final = 35.0 * DEGREE
PERCENT: Final = 100.0


class Rotor(Diagnoser):
    """It judges only while the rotor turns as in production. At other times its verdicts stand."""

    state: ClassVar[tuple[str, ...]] = (
        *("findings", "status", "averager", "revolutions", "drivetrain", "azimuth"),
        *("fore_aft", "sideways", "wind", "yaw_drive", "frozen_roots"),
    )

    def __init__(self, settings: RotorSettings, nominal: Nominal) -> None:
        from windftc.diagnosis.rotor.balance.roots import RootBalance
        from windftc.diagnosis.rotor.balance.tower import TowerBalance

        super().__init__()
        self.declared = settings.channels()
        self.places = [ALL_PLACES.index(place) for place in settings.watched]
        self.has_moments = settings.root_moments
        self.watches_yaw = settings.yaw_drive
        self.slowest = SLOWEST * nominal.rated_speed
        self.averager = Averager(nominal)
        step, aerodynamics = self.averager.step, Aerodynamics(nominal)
        self.revolutions = Revolutions(nominal, step)
        self.balance: Any = (
            RootBalance(nominal, step, aerodynamics)
            if self.has_moments
            else TowerBalance(nominal, step)
        )
        self.drivetrain = TorqueAndPower(nominal, step)
        self.azimuth = AzimuthCheck(step)
        floats = model_of(nominal).platform is not None
        self.fore_aft = AccelerometerCheck(nominal.sensors.acceleration, step, floats)
        self.sideways = AccelerometerCheck(nominal.sensors.acceleration, step, floats)
        self.wind = WindCheck(nominal, step, aerodynamics)
        self.yaw_drive = YawDriveCheck(step, floats)
        self.frozen_roots = [Frozen(FROZEN_TIME, step) for _ in range(BLADES)]
        self.status = WAITING
        # Copies of what `balance` has found, since it is slow to reach.
        self.gauge_verdicts = [HEALTHY] * BLADES
        self.angles = [0.0] * BLADES
        self.sizes: list[list[float]] = [[] for _ in ALL_PLACES]  # in the units of the log
        self.logged: list[float] = []
        self._read_balance()
        self._renew_log()

    def to_checkpoint(self) -> Any:
        saved = super().to_checkpoint()
        saved["balance"] = self.balance.to_checkpoint()
        return saved

    def from_checkpoint(self, saved: Any) -> None:
        super().from_checkpoint(saved)
        self.balance.from_checkpoint(saved["balance"])
        self._read_balance()
        self._renew_log()

    def start(self, measured: Signals) -> None:
        self.averager.restart()
        self.revolutions.restart(measured)
        self.wind.restart()

    def misalignment(self) -> list[float] | None:
        return self.angles if self.has_moments and self.status == WATCHING else None

    def update(self, measured: Signals, last: Demands) -> None:
        if not self.averager.add(measured, last, self.joint):
            return
        if self.watches_yaw:
            self.yaw_drive.update(measured)
            self.findings[YAW_DRIVE].set(self.yaw_drive.verdict)
        mean, demands = self.averager.measured, self.averager.demands
        is_turning = mean.generator_speed > self.slowest and demands.mean_pitch() < HIGHEST_PITCH
        if is_turning and self.is_producing:
            self._judge(mean, demands)
        else:
            self.status = WAITING
            self.start(mean)
        self._renew_log()

    def _judge(self, measured: Signals, last: Demands) -> None:
        has_channels = self.has_channels
        if has_channels[TORQUE] or has_channels[POWER]:
            self.drivetrain.update(measured, last)
            self._set(TORQUE, self.drivetrain.torque_verdict())
            self._set(POWER, self.drivetrain.power_verdict())
        torque = last.torque if self._has_failed(TORQUE) else measured.generator_torque
        if has_channels[FORE_AFT]:
            self._set(FORE_AFT, self.fore_aft.update(measured.fore_aft_acceleration))
        if has_channels[SIDEWAYS]:
            self._set(SIDEWAYS, self.sideways.update(measured.sideways_acceleration))
        if has_channels[WIND]:
            self._set(WIND, self.wind.update(measured, last, torque))
        if not self._has_loads(measured):
            self.revolutions.restart(measured)
            return
        row = self.revolutions.update(measured, last, torque)
        if row is not None:
            self._add(row)

    def _has_loads(self, measured: Signals) -> bool:
        """Say whether the signals from which it judges the balance are fit to be averaged."""
        if not self.has_channels[AZIMUTH if self.has_moments else WHOLE_ROTOR]:
            self.status = WAITING
            return False
        if self.has_moments:
            is_blind = self._check_root_sensors(measured) or self._has_failed(AZIMUTH)
        else:
            is_blind = self.azimuth.frozen.update(measured.azimuth)
            is_blind = is_blind or self._has_failed(FORE_AFT) or self._has_failed(SIDEWAYS)
        if is_blind:
            self.status = LOADS_NOT_SENSED
            self.balance.forget()
        return not (is_blind or self.azimuth.is_suspect())

    def _check_root_sensors(self, measured: Signals) -> bool:
        """Set their verdicts and the azimuth's. Say whether one of them is stuck."""
        has_stuck = has_failed = False
        for blade in range(BLADES):
            is_stuck = self.frozen_roots[blade].update(measured.in_plane_moment[blade])
            self._set(
                ROOT_SENSORS + blade, SENSOR_STUCK if is_stuck else self.gauge_verdicts[blade]
            )
            has_stuck = has_stuck or is_stuck
            has_failed = has_failed or self._has_failed(ROOT_SENSORS + blade)
        self.azimuth.update(measured, not has_failed)
        self._set(AZIMUTH, self.azimuth.verdict())
        return has_stuck

    def _add(self, row: list[float]) -> None:
        if self.has_moments:
            self.balance.add(row, self.has_channels[SIDEWAYS] and not self._has_failed(SIDEWAYS))
        else:
            self.balance.add(row)
        self._read_balance()
        if max(self.gauge_verdicts) != HEALTHY:
            self.status = LOADS_NOT_SENSED
        else:
            self.status = WATCHING if self.balance.is_judging else WAITING

    def _has_failed(self, place: int) -> bool:
        return self.findings[place].verdict != HEALTHY

    def _set(self, place: int, verdict: int) -> None:
        self.findings[place].set(verdict, 0 if verdict == HEALTHY else 1)

    def _read_balance(self) -> None:
        if not self.has_moments:
            self.findings[WHOLE_ROTOR].set(self.balance.verdict)
            self.sizes[WHOLE_ROTOR] = [self.balance.shaking]
            return
        blades, gauges = self.balance.blades, self.balance.gauges
        self.gauge_verdicts, self.angles = list(gauges.verdicts), list(blades.pitch)
        for b in range(BLADES):
            self.findings[ROTOR_BLADES + b].set(blades.verdicts[b])
            shares = [PERCENT * blades.mass[b], PERCENT * blades.lost_lift[b]]
            self.sizes[ROTOR_BLADES + b] = [blades.pitch[b] / DEGREE, *shares]
            self.sizes[ROOT_SENSORS + b] = [PERCENT * gauges.gain[b], gauges.offset[b] / KILO]

    def _renew_log(self) -> None:
        """The order is that of `RotorSettings.channels`."""
        sizes = self.sizes
        sizes[AZIMUTH] = [self.azimuth.check.error / DEGREE]
        sizes[FORE_AFT], sizes[SIDEWAYS] = [self.fore_aft.mean], [self.sideways.mean]
        sizes[TORQUE] = [self.drivetrain.torque.error / KILO]
        sizes[POWER] = [self.drivetrain.power.error / KILO]
        sizes[WIND] = [self.wind.error]
        self.logged = []
        for place in self.places:
            self.logged.append(float(self.findings[place].verdict))
            self.logged.extend(sizes[place])
        self.logged.append(float(self.status))

    def channels(self) -> list[Channel]:
        return self.declared

    def log(self, values: list[float]) -> None:
        values.extend(self.logged)
