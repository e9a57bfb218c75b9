"""The conditions on which the turbine must stop."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import (
    ALL_PLACES,
    AZIMUTH,
    BLADES,
    GENERATOR,
    PLACES,
    ROOT_SENSORS,
    Demands,
    Signals,
)
from windftc.core.units import DEGREE
from windftc.diagnosis.base import VERDICTS, is_name
from windftc.diagnosis.joint import JointDiagnosis
from windftc.supervisor import causes
from windftc.supervisor.pitch_monitor import PitchMonitor
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.supervisor.speed_monitor import SpeedMonitor
from windftc.supervisor.weather import Weather

LOAD_SENSORS: Final = [AZIMUTH, *range(ROOT_SENSORS, ROOT_SENSORS + BLADES)]


class Trips(Part):
    """Judges from the switches, the measurements and the diagnosis alone."""

    state: ClassVar[tuple[str, ...]] = ("speeds", "monitors", "weather")

    def __init__(
        self,
        settings: SupervisorSettings,
        stop: SafeStopSettings,
        nominal: Nominal,
        diagnosis: JointDiagnosis,
        has_ipc: bool,
    ) -> None:
        self.diagnosis = diagnosis
        self.trips_on = [
            is_name(code) if stop.faults is None else name.removeprefix("second_") in stop.faults
            for code, name in enumerate(VERDICTS)
        ]
        # An imbalance or a failed load sensor is no emergency, unless the case lists its verdict.
        self.trips_on_rotor = stop.faults is not None
        self.guards_speed = settings.overspeed is not None
        self.control_sensors = [GENERATOR, *range(BLADES if nominal.loop_is_measured else 0)]
        self.load_sensors = LOAD_SENSORS if has_ipc else []
        self.speeds = SpeedMonitor(diagnosis, nominal)
        limit = (stop.deviation_deg or math.inf) * DEGREE
        self.monitors = [PitchMonitor(blade, limit, nominal) for blade in range(BLADES)]
        self.weather = Weather(settings, nominal.step)
        self.is_faulty = [False] * len(PLACES)  # by a verdict that trips, or by a blade's deviation

    def update(self, measured: Signals, wanted: Demands, sent: Demands) -> int:
        """Return the gravest cause that stands now."""
        self.speeds.update(measured)
        self.weather.update(measured)
        deviates = False
        for place in range(len(PLACES)):
            is_off = place < BLADES and self.monitors[place].update(measured, wanted, sent)
            self.is_faulty[place], deviates = is_off, deviates or is_off
        if self.diagnosis.has_alarm and self._read_verdicts():
            return causes.DIAGNOSIS
        if measured.overspeeds:
            return causes.OVERSPEED
        if self._lacks(self.control_sensors, measured):
            return causes.CONTROL_SENSOR
        if self.speeds.disagree and self.guards_speed:
            return causes.SPEED_MISMATCH
        if deviates:
            return causes.DEVIATION
        if measured.vibrates:
            return causes.TOWER_ACCELERATION
        if not measured.has_grid:
            return causes.GRID_LOSS
        if self._lacks(self.load_sensors, measured):
            return causes.LOAD_SENSOR
        if self.weather.is_storm:
            return causes.STORM
        return causes.YAW_ERROR if self.weather.is_askew else causes.NOTHING

    def _lacks(self, needed: list[int], measured: Signals) -> bool:
        """Say whether one of these sensors has failed, and nothing has taken its place."""
        if self.diagnosis.has_alarm:
            for place in needed:
                if self.diagnosis.has_failed(place) and not measured.is_mended[place]:
                    return True
        return False

    def _read_verdicts(self) -> bool:
        is_tripped = False
        for place in range(len(ALL_PLACES)):
            for verdict in self.diagnosis.standing[place]:
                if self.trips_on[verdict]:
                    if place < len(PLACES):
                        self.is_faulty[place] = True
                    is_tripped = is_tripped or place < len(PLACES) or self.trips_on_rotor
        return is_tripped
