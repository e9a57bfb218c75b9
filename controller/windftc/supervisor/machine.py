"""The supervisor's state machine.

idling → start-up → production → normal stop → idling
             └───────────┴────────────┴──→ emergency stop → idling
"""

import math
from typing import ClassVar, Final

from windftc.core.part import Channel, Part
from windftc.core.signals import Demands, Signals, clamp
from windftc.core.units import DEGREE, KILO
from windftc.diagnosis.bank import DiagnoserBank
from windftc.laws.control import Control
from windftc.supervisor import causes
from windftc.supervisor.balanced import BalancedStop
from windftc.supervisor.derating import Derating
from windftc.supervisor.governor import Governor
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.supervisor.start_up import StartUp
from windftc.supervisor.stops import IDLING_SPEED, NormalStop, Stop
from windftc.supervisor.trips import Trips
from windftc.supervisor.yaw import YawControl

# The channel SupState logs a state as its place in this list.
STATES: Final = ("idling", "start-up", "production", "normal stop", "emergency stop")
IDLING: Final = 0
START_UP: Final = 1
PRODUCTION: Final = 2
NORMAL_STOP: Final = 3
EMERGENCY_STOP: Final = 4

BRAKE_TIME: Final = 0.6  # s to close or open (Jonkman et al., 2009, table 5-1)
FEATHERED: Final = 45.0 * DEGREE  # no turbine produces beyond it
ROUNDING: Final = 1e-9  # s; a step that falls on a command's time counts as after it


class Supervisor(Part):
    """Decides who has the turbine: the laws in production, and itself in every other state.

    Its demands take the place of the laws' last ones, so the laws always see what was demanded.
    """

    state: ClassVar[tuple[str, ...]] = (
        "mode",
        "cause",
        "is_held",
        "is_tripped",
        "is_cut_off",
        "wait",
        "obeyed",
        "brake",
        "trips",
        "governor",
        "start_up",
        "normal_stop",
        "emergency_stop",
        "yaw",
        "derating",
    )

    def __init__(
        self,
        settings: SupervisorSettings | None,
        stop: SafeStopSettings,
        control: Control,
        bank: DiagnoserBank,
    ) -> None:
        """Without `settings` it is the safe stop alone, which never starts or yaws."""
        nominal = bank.nominal
        self.is_whole = settings is not None
        keys = settings or stop.as_supervisor()
        self.control = control
        self.step = nominal.step
        self.gear_ratio = nominal.gear_ratio
        self.commands = [(command.at, str(command.kind)) for command in keys.commands]
        self.waits_for_start = keys.waits_for_start
        self.restart_delay = math.inf if keys.restart_delay is None else keys.restart_delay
        self.full_brake = keys.brake * nominal.rated_torque
        self.trips = Trips(keys, stop, nominal, bank.joint, control.ipc is not None)
        self.governor = Governor(nominal)
        self.start_up = StartUp(self.governor, nominal)
        self.normal_stop = NormalStop(self.governor, nominal)
        self.emergency_stop: Stop = (
            BalancedStop(self.trips, self.full_brake, self.governor, nominal)
            if stop.strategy == "balanced"
            else Stop(stop.unload_time, self.governor, nominal)
        )
        self.yaw = YawControl(keys.yaw_rate_deg_s * DEGREE, nominal.step)
        self.derating = Derating(keys.derating, nominal, bank.joint) if keys.derating else None
        self.mode = PRODUCTION
        self.cause = causes.NOTHING  # of the last stop, until the next start
        self.is_held = False  # until a command to start
        self.is_tripped = False  # from an emergency stop until the next start
        self.is_cut_off = False  # from a loss of the grid until the next start
        self.wait = 0.0  # s until it may start
        self.obeyed = 0  # commands
        self.brake = 0.0  # the demand, N·m on the generator's shaft

    def start(self, measured: Signals) -> None:
        """Begin in the state in which the turbine is found."""
        last = self.control.loop.last
        self.governor.observe(measured.generator_speed, False)
        speed = max(measured.generator_speed, self.gear_ratio * measured.rotor_speed)
        self.trips.weather.start(measured)
        is_idling = (
            speed < IDLING_SPEED * self.governor.rated_speed or last.mean_pitch() > FEATHERED
        )
        if self.is_whole and is_idling:
            self.mode, self.is_held, last.torque = IDLING, self.waits_for_start, 0.0
        elif self.waits_for_start:
            self._stop(causes.COMMAND, False, measured, last)

    def update(self, time: float, measured: Signals, sent: Demands) -> Demands:
        """Take the measurements and the demands that led to them, and return the new demands."""
        cause = self.trips.update(measured, self.control.loop.last, sent)
        self.governor.observe(self.trips.speeds.speed, self.trips.speeds.is_in_doubt)
        self.emergency_stop.observe(measured)
        self.yaw.update(measured)
        self.is_cut_off = self.is_cut_off or not measured.has_grid
        self._obey(time, measured, sent)
        if cause != causes.NOTHING:
            self._stop(cause, causes.is_urgent(cause), measured, sent)
        else:
            self.wait = max(self.wait - self.step, 0.0)
        self._move_on(cause, measured)
        return self._steer(measured)

    def _obey(self, time: float, measured: Signals, sent: Demands) -> None:
        while self.obeyed < len(self.commands) and self.commands[self.obeyed][0] < time + ROUNDING:
            kind = self.commands[self.obeyed][1]
            self.obeyed += 1
            if kind == "start":
                self.is_held, self.wait = False, 0.0
            else:
                self._stop(causes.COMMAND, kind == "emergency_stop", measured, sent)

    def _stop(self, cause: int, is_urgent: bool, measured: Signals, sent: Demands) -> None:
        """A stop under way is only ever made more urgent, or more lasting."""
        is_running = self.mode == START_UP or self.mode == PRODUCTION
        holds = not causes.passes_by_itself(cause) or self.restart_delay == math.inf
        if self.cause == causes.NOTHING or (holds and not self.is_held):
            self.cause = cause
        self.is_held = self.is_held or holds
        self.wait = 0.0 if holds else self.restart_delay
        self.is_tripped = self.is_tripped or is_urgent
        last = self.control.loop.last
        if is_urgent and (is_running or self.mode == NORMAL_STOP):
            self.mode, self.cause = EMERGENCY_STOP, cause
            last.copy(sent)  # from here on the compensators are bypassed
            self.emergency_stop.begin(measured, last)
        elif is_running:
            self.mode = NORMAL_STOP
            self.normal_stop.begin(measured, last)

    def _move_on(self, cause: int, measured: Signals) -> None:
        last = self.control.loop.last
        if self.mode == IDLING:
            if cause == causes.NOTHING and not self.is_held and self.wait == 0.0:
                self.mode, self.cause = START_UP, causes.NOTHING
                self.is_tripped = self.is_cut_off = False
                self.start_up.begin(measured, last)
        elif self.mode == START_UP:
            if self.start_up.is_done():
                self.mode = PRODUCTION
        elif self.mode != PRODUCTION and self._stop_under_way().is_done(last):
            self.mode = IDLING

    def _steer(self, measured: Signals) -> Demands:
        control, braking = self.control, 0.0
        control.is_overridden = self.mode != PRODUCTION
        if self.mode == PRODUCTION:
            if self.derating is not None:
                self.derating.update(control.loop)
            return control.update()
        demands = control.loop.last
        if self.mode == START_UP:
            self.start_up.steer(measured, control)
        elif self.mode == IDLING:
            control.stand_by()
            self.normal_stop.move(demands, control.limiter.pitch_max, 0.0)
        else:
            control.stand_by()
            braking = self._stop_under_way().steer(measured, demands)
        if self.is_cut_off:
            demands.torque = 0.0
        travel = self.full_brake * self.step / BRAKE_TIME
        self.brake = clamp(braking * self.full_brake, self.brake - travel, self.brake + travel)
        return demands

    def _stop_under_way(self) -> Stop:
        return self.normal_stop if self.mode == NORMAL_STOP else self.emergency_stop

    def is_producing(self) -> bool:
        return self.mode == PRODUCTION

    def is_connected(self) -> bool:
        """Say whether the generator's contactor is to be closed."""
        if self.mode == START_UP:
            return self.start_up.is_connected
        return self.mode == PRODUCTION or self.control.loop.last.torque > 0.0

    def channels(self) -> list[Channel]:
        more = [("SupState", "-"), ("BrakeDem", "kN-m"), ("YawRateDem", "deg/s")]
        more += [] if self.derating is None else [("Derating", "-")]
        return [("SafeStop", "-"), *(more if self.is_whole else [])]

    def log(self, values: list[float]) -> None:
        values.append(float(self.cause))
        if self.is_whole:
            values.append(float(self.mode))
            values.append(self.brake / KILO)
            values.append(self.yaw.rate / DEGREE)
        if self.derating is not None:
            values.append(self.derating.share)
