"""Virtual sensors (Blesa et al., 2014, eqs. 57 and 63 to 72)."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, GENERATOR, POWER, ROTOR, TORQUE, Demands, Readings, Signals
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.loop import LOOP_SHARE, advance_in_loop
from windftc.estimation.window import SlidingSums
from windftc.tolerance.base import Compensator
from windftc.tolerance.load_sensors import LoadSensors
from windftc.tolerance.speed_sources import SpeedSources
from windftc.tolerance.virtual_sensors_settings import VirtualSensorsSettings

BLOCKS: Final = 8
AGREEMENT: Final = 4.0  # deviations of the two sensors' difference
FROZEN: Final = 5  # repeated readings
MOST_GAIN: Final = 2.0  # or its inverse; a sensor that is further off is not used
NOISE_ROOM: Final = 2.0  # times the noise's sum of squares, which the fit may leave


class VirtualSensor(Part):
    """The sound sensor, joined by the faulty one over its estimated gain while that agrees."""

    state: ClassVar[tuple[str, ...]] = ("window", "gain", "fits", "last", "repeats")

    def __init__(self, window: float, place: int, nominal: Nominal) -> None:
        self.window = SlidingSums(4, window / BLOCKS, BLOCKS, nominal.step)
        self.variance = 2.0 * nominal.noise_at(place) ** 2
        self.gain = 1.0
        self.fits = False
        self.last = [0.0, 0.0]
        self.repeats = 0  # of the sound sensor, while the faulty one moved

    def rest(self) -> None:
        self.window.clear()
        self.gain, self.fits, self.repeats = 1.0, False, 0

    def value(self, readings: Readings, sensor: int) -> float:
        faulty, sound = readings.of(sensor), readings.of(3 - sensor)
        if sound != self.last[1]:
            self.repeats = 0
        elif faulty != self.last[0]:
            self.repeats += 1
        is_moving = faulty != self.last[0]
        self.last[0], self.last[1] = faulty, sound
        if self.repeats >= FROZEN:  # the diagnosis is wrong, and a loop on this would run away
            return faulty
        if self.window.add([1.0, faulty * sound, sound * sound, faulty * faulty]):
            count, products, squares, faulty_squares = self.window.total(BLOCKS)
            self.gain = products / (squares + 1e-300)
            misfit = faulty_squares - self.gain * products
            self.fits = (
                1.0 / MOST_GAIN < self.gain < MOST_GAIN
                and misfit < NOISE_ROOM * count * self.variance
            )
        gap = faulty / self.gain - sound if self.fits and is_moving else 0.0
        return sound + 0.5 * gap if gap * gap < AGREEMENT * AGREEMENT * self.variance else sound


class VirtualSensors(Compensator):
    """The laws get the mended value. A position loop that closes on the readings gets the
    difference added to its demand, so that it closes on the mended value too.

    A sensor with no twin is replaced: a pitch by its model, a speed by the power or the shaft, the
    torque by its demand, and the power by the speed and the torque.
    """

    state: ClassVar[tuple[str, ...]] = (
        "sensors",
        "models",
        "last_pitch",
        "was_replaced",
        "load_sensors",
        "speeds",
    )

    def __init__(
        self, settings: VirtualSensorsSettings, nominal: Nominal, diagnosis: JointDiagnosis
    ) -> None:
        super().__init__(nominal, diagnosis)
        self.nominal = nominal
        self.sensors = [VirtualSensor(settings.window, p, nominal) for p in range(GENERATOR + 1)]
        self.models = [nominal.healthy_servo() for _ in range(0 if nominal.duplicated else BLADES)]
        self.last_pitch = [0.0] * BLADES
        self.was_replaced = [False] * BLADES
        self.faulty = [0] * (GENERATOR + 1)
        self.offsets = [0.0] * BLADES
        self.load_sensors = LoadSensors(diagnosis, nominal)
        self.speeds = SpeedSources(diagnosis, nominal)

    def start(self, measured: Signals) -> None:
        for blade in range(len(self.models)):
            self.models[blade].angle = self.last_pitch[blade] = measured.pitch[blade]

    def mend(self, measured: Signals, last: Demands) -> None:
        """Each step may need the ones before it."""
        nominal, diagnosis = self.nominal, self.diagnosis
        self.load_sensors.mend(measured)
        self.speeds.azimuth_rate.update(measured.azimuth)
        if diagnosis.has_failed(TORQUE):
            measured.generator_torque = last.torque
        for place in range(GENERATOR, -1, -1):
            self._mend(place, measured, last)
        if diagnosis.has_failed(POWER):
            shaft_power = measured.generator_speed * measured.generator_torque
            measured.power = nominal.efficiency * shaft_power
        if nominal.loop_is_measured:
            for blade in range(BLADES):
                self.offsets[blade] = measured.readings[blade].mean() - measured.pitch[blade]

    def _mend(self, place: int, measured: Signals, last: Demands) -> None:
        sensor, value = self.diagnosis.findings[place].sensor, 0.0
        if not self.nominal.duplicated:
            if place < ROTOR:
                value = self._modelled_pitch(place, sensor > 0, measured, last)
            elif sensor > 0:
                value = self.speeds.stand_in(place, measured)
        elif sensor > 0:
            value = self.sensors[place].value(measured.readings[place], sensor)
        else:
            self.sensors[place].rest()
        is_mended = sensor > 0 if place < ROTOR else self.speeds.supports(place, value, measured)
        measured.is_mended[place], self.faulty[place] = is_mended, sensor if is_mended else 0
        if is_mended:
            measured.put(place, value)

    def _modelled_pitch(
        self, blade: int, is_faulty: bool, measured: Signals, last: Demands
    ) -> float:
        # A loop on the reading has moved the blade before the alarm, and so the model too.
        share = 1.0 if self.was_replaced[blade] else LOOP_SHARE
        share = share if self.nominal.loop_is_measured else 0.0
        model, reading = self.models[blade], self.last_pitch[blade]
        self.last_pitch[blade], self.was_replaced[blade] = measured.pitch[blade], is_faulty
        return advance_in_loop(model, last.pitch[blade], reading, share)

    def compensate(self, demands: Demands) -> None:
        for blade in range(BLADES):
            demands.pitch[blade] += self.offsets[blade]

    def channels(self) -> list[Channel]:
        return [(f"Vs{stem}{suffix}", "-") for suffix in "123RG" for stem in ("Sensor", "Gain")]

    def log(self, values: list[float]) -> None:
        for place in range(GENERATOR + 1):
            values.append(float(self.faulty[place]))
            values.append(self.sensors[place].gain if self.sensors[place].fits else 1.0)
