"""What the laws get in the place of a sensor that is blamed, by docs/tolerance.md and rotor.md."""

import math

import numpy as np
import pytest

from rig import STEP
from told import Told, joined, nominal
from windftc.core import signals as places
from windftc.core.signals import Demands, Readings, Signals
from windftc.diagnosis.base import HEALTHY, SENSOR_SCALED, SENSOR_STUCK
from windftc.tolerance.virtual_sensors import VirtualSensor, VirtualSensors
from windftc.tolerance.virtual_sensors_settings import VirtualSensorsSettings

NOISE = 0.1  # rad/s


def twins(blamed=1):
    """Return a function of the blamed and the sound reading, with a window of 80 steps."""
    sheet = nominal(sensors={"duplicated": True, "generator_speed": {"noise": NOISE}})
    sensor, readings = VirtualSensor(80 * STEP, places.GENERATOR, sheet), Readings()

    def value(faulty, sound):
        readings.first, readings.second = (faulty, sound) if blamed == 1 else (sound, faulty)
        return sensor.value(readings, blamed)

    return value


def fitted(gain, misfit=0.0, blamed=1):
    value = twins(blamed)
    for count in range(160):
        sound = 100 + math.sin(count)
        value(gain * sound + misfit * (-1) ** count, sound)
    return value


@pytest.mark.parametrize("blamed", [1, 2])
@pytest.mark.parametrize(("gain", "is_used"), [(0.48, 0), (0.52, 1), (1.9, 1), (2.1, 0)])
def test_a_scaled_twin_counts_for_half_if_its_gain_is_within_a_factor_of_two(gain, is_used, blamed):
    assert fitted(gain, 0, blamed)(gain * 100.2, 100) == pytest.approx(100 + 0.1 * is_used)


@pytest.mark.parametrize(("deviations", "is_used"), [(3.9, 1), (-3.9, 1), (4.1, 0), (-4.1, 0)])
def test_a_twins_reading_is_dropped_beyond_four_deviations_of_their_difference(deviations, is_used):
    gap = deviations * math.sqrt(2) * NOISE
    assert fitted(1.2)(1.2 * (100 + gap), 100) == pytest.approx(100 + gap / 2 * is_used)


@pytest.mark.parametrize(("misfit", "is_used"), [(1.9 * NOISE, 1), (2.1 * NOISE, 0)])
def test_a_twin_is_dropped_if_its_gain_leaves_twice_the_noises_variance(misfit, is_used):
    assert fitted(1.2, misfit)(1.2 * 100.2, 100) == pytest.approx(100 + 0.1 * is_used, abs=0.005)


def test_a_twins_gain_is_forgotten_with_its_window_and_a_held_reading_is_not_used():
    value = fitted(1.2)
    for count in range(80):
        assert value(0.8 * (sound := 100 + math.sin(count)), sound) == pytest.approx(sound)
    assert value(0.8 * 100.2, 100) == pytest.approx(100.1)
    assert value(0.8 * 100.2, 100.1) == 100.1


def test_the_blamed_twin_takes_over_once_the_other_has_stood_for_five_readings():
    value = twins()
    assert [value(50, 100) for _ in range(9)] == [100] * 9  # both at rest
    assert [value(51 + count, 100) for count in range(6)] == [100, 100, 100, 100, 55, 56]
    assert [value(57 + count, 101) for count in range(6)] == [101] * 5 + [62]


class Bench:
    def __init__(self, **case):
        self.told, self.sheet = Told(), nominal(**case)
        self.part = VirtualSensors(VirtualSensorsSettings(), self.sheet, joined(self.told))
        self.last = Demands()
        self.last.pitch, self.last.torque = [0.2] * 3, 3e4
        self.part.start(self.read())

    def blame(self, *where, verdict=SENSOR_STUCK, sensor=1):
        for place in where:
            self.told.findings[place].set(verdict, sensor)
        self.part.diagnosis.update()
        return self

    def read(self, *wrong):
        """Return the signals of a steady turbine. `wrong` holds a place and its two readings."""
        measured = Signals()
        for place, value in enumerate([0.2, 0.2, 0.2, 120 / 97, 120.0]):
            measured.take_readings(place, value, value)
        for place, first, second in wrong:
            measured.take_readings(place, first, second)
        measured.generator_torque, measured.power = 3e4, 0.944 * 120 * 3e4
        measured.out_of_plane_moment, measured.in_plane_moment = [1.0, 4.0, 10.0], [2.0, 8.0, 20.0]
        measured.fore_aft_acceleration, measured.sideways_acceleration = 0.3, 0.4
        return measured

    def mended(self, *wrong, **values):
        measured = self.read(*wrong)
        for name, value in values.items():
            setattr(measured, name, value)
        self.part.mend(measured, self.last)
        return measured

    def logged(self):
        self.part.log(values := [])
        return dict(zip((name for name, _ in self.part.channels()), values, strict=True))


def test_a_lone_speed_sensor_is_replaced_by_the_power_or_by_the_other_shaft():
    wrong = (places.ROTOR, 0.3, 0.3), (places.GENERATOR, 50.0, 50.0)
    measured = Bench().mended(*wrong)
    assert (measured.rotor_speed, measured.generator_speed) == (0.3, 50)
    assert Bench().blame(places.ROTOR).mended(wrong[0]).rotor_speed == pytest.approx(120 / 97)
    assert Bench().blame(places.GENERATOR).mended(wrong[1]).generator_speed == pytest.approx(120)


@pytest.mark.parametrize(
    ("place", "wrong", "values"),
    [
        (places.GENERATOR, [], {"power": 0.0}),
        (places.GENERATOR, [], {"generator_torque": 3.3e4}),
        (places.ROTOR, [(places.GENERATOR, 50.0, 50.0)], {}),
    ],
)
def test_a_sound_speed_that_is_blamed_is_not_replaced_by_the_liars(place, wrong, values):
    measured = Bench().blame(place).mended(*wrong, **values)
    assert measured.readings[place].first == (120 if place == places.GENERATOR else 120 / 97)
    assert measured.rotor_speed == 120 / 97 and not measured.is_mended[place]
    assert place == places.ROTOR or measured.generator_speed == 120


def test_a_twin_that_no_other_source_bears_out_does_not_take_over():
    bench, wrong = Bench(sensors={"duplicated": True}), (places.GENERATOR, 120.0, 60.0)
    assert bench.blame(places.GENERATOR, sensor=1).mended(wrong).generator_speed == 90
    assert bench.blame(places.GENERATOR, sensor=2).mended(wrong).generator_speed == 120


@pytest.mark.parametrize("duplicated", [False, True])
@pytest.mark.parametrize("place", [places.ROTOR, places.GENERATOR])
@pytest.mark.parametrize(("off", "is_used"), [(0.049, True), (-0.049, True), (0.051, False)])
def test_a_stand_in_must_agree_within_a_twentieth_of_the_rated_speed(
    off, is_used, place, duplicated
):
    speed = 120 + off * 122.9096
    bench = Bench(sensors={"duplicated": duplicated}).blame(place)
    if duplicated:  # the twin is off
        measured = bench.mended((place, 0.0, speed / (97 if place == places.ROTOR else 1)))
    elif place == places.ROTOR:
        measured = bench.mended((places.GENERATOR, speed, speed))
    else:
        measured = bench.mended(power=0.944 * 3e4 * speed)
    assert measured.is_mended[place] == is_used


@pytest.mark.parametrize("place", [places.ROTOR, places.GENERATOR])
def test_either_the_other_shaft_or_the_power_may_bear_a_twin_out(place):
    def is_used(*wrong, failed=(), **values):
        bench = Bench(sensors={"duplicated": True}).blame(place, *failed)
        return bench.mended(*wrong, **values).is_mended[place]

    other = (places.ROTOR + places.GENERATOR - place, 0.01, 0.01)
    assert is_used(other) and is_used(power=0.0) and not is_used(other, power=0.0)
    assert not is_used(other, failed=[places.POWER])
    for share, tells in ((0.021, True), (0.019, False)):  # of the rated torque
        torque = share * 43093.55
        assert is_used(other, generator_torque=torque, power=0.944 * 120 * torque) == tells


def test_a_stand_in_loses_its_place_a_second_after_its_support():
    bench, wrong = Bench(step=0.25).blame(places.GENERATOR), (places.GENERATOR, 0.0, 0.0)
    assert bench.mended(wrong).is_mended[places.GENERATOR]
    mended = [bench.mended(wrong, power=1e6).is_mended[places.GENERATOR] for _ in range(5)]
    assert mended == [True, True, True, False, False]


@pytest.mark.parametrize("blade", [0, 1, 2])
def test_a_lone_pitch_sensor_is_replaced_by_the_drives_step_response(blade):
    bench = Bench().blame(blade)
    bench.last.pitch[blade] = 0.21
    pitches = [bench.mended((blade, 0.0, 0.0)).pitch[blade] for _ in range(40)]
    times = STEP * np.arange(1, 41)
    decay, ringing = 0.6 * 11.11 * times, 0.8 * 11.11 * times
    assert pitches == pytest.approx(
        0.21 - 0.01 * np.exp(-decay) * (np.cos(ringing) + 0.75 * np.sin(ringing))
    )


def test_in_a_loop_on_the_readings_a_lone_sensors_model_has_moved_with_the_blade():
    """A reading that is too low drives the blade away until the alarm, and the model takes in 80%
    of that. From then on the loop closes on the model, which leads it back to the demand."""
    bench, blade = Bench(actuators={"position_loop": "measured"}), nominal().healthy_servo()
    blade.angle, reading = 0.2, 0.2
    for _ in range(40):
        blade.advance(0.2 + 0.8 * (blade.angle - reading))
        reading = bench.mended((1, 0.19, 0.19)).pitch[1]
    blade.advance(0.2 + 0.8 * (blade.angle - reading))
    assert bench.blame(1).mended((1, 0.19, 0.19)).pitch[1] == pytest.approx(blade.angle)
    for _ in range(240):
        bench.last.pitch = [0.2] * 3
        bench.part.compensate(bench.last)
        modelled = bench.mended((1, 0.19, 0.19)).pitch[1]
    assert blade.angle > 0.21 and modelled == pytest.approx(0.2, abs=1e-5)


@pytest.mark.parametrize(("loop", "added"), [("measured", 0.05), ("true", 0)])
def test_a_loop_on_the_readings_gets_the_correction_in_its_demand(loop, added):
    keys = {"actuators": {"position_loop": loop}} if added else {}
    bench = Bench(sensors={"duplicated": True}, **keys).blame(1, verdict=SENSOR_SCALED, sensor=2)
    for count in range(30):
        sound = 0.2 + 1e-4 * (29 - count)
        measured = bench.mended((1, sound, 1.5 * sound))
    bench.part.compensate(wanted := Demands())
    assert measured.pitch == pytest.approx([0.2] * 3)
    assert wanted.pitch == pytest.approx([0, added, 0])
    told = {name: value for name, value in bench.logged().items() if name[-1] in "12"}
    assert told == pytest.approx({"VsSensor1": 0, "VsGain1": 1, "VsSensor2": 2, "VsGain2": 1.5})
    bench.blame(1, verdict=HEALTHY, sensor=0).mended()
    assert (bench.logged()["VsSensor2"], bench.logged()["VsGain2"]) == (0, 1)


@pytest.mark.parametrize(
    ("blade", "rebuilt"), [(0, [7, 4, 10]), (1, [1, 5.5, 10]), (2, [1, 4, 2.5])]
)
def test_one_root_sensor_is_rebuilt_from_the_other_two(blade, rebuilt):
    measured = Bench().blame(places.ROOT_SENSORS + blade).mended()
    assert measured.out_of_plane_moment == rebuilt and measured.trust_in_loads == 1
    assert measured.in_plane_moment == [2 * moment for moment in rebuilt]


@pytest.mark.parametrize("lost", [(9, 11), (9, 10, 11), (places.AZIMUTH,)])
def test_without_two_root_sensors_or_the_azimuth_the_loads_fade_in_five_seconds(lost):
    bench = Bench(step=0.5).blame(*lost)
    assert bench.mended().out_of_plane_moment == [1, 4, 10]
    trusts = [bench.mended().trust_in_loads for _ in range(11)]
    bench.blame(*lost, verdict=HEALTHY, sensor=0)
    trusts += [bench.mended().trust_in_loads for _ in range(12)]
    assert trusts == pytest.approx(np.interp(range(2, 25), [0, 10, 12, 22], [1, 0, 0, 1]))


def test_a_failed_accelerometer_reads_zero_and_the_other_is_kept():
    def tower(*failed):
        measured = Bench().blame(*failed).mended()
        return measured.has_fore_aft, measured.fore_aft_acceleration, measured.sideways_acceleration

    assert tower() == (True, 0.3, 0.4)
    assert tower(places.FORE_AFT) == (False, 0, 0.4)
    assert tower(places.SIDEWAYS) == (True, 0.3, 0)


def test_the_demand_stands_in_for_the_torque_and_their_product_for_the_power():
    assert Bench().mended(generator_torque=5.0).generator_torque == 5
    assert Bench().blame(places.TORQUE).mended(generator_torque=5.0).generator_torque == 3e4
    assert Bench().mended(power=5.0).power == 5
    assert Bench().blame(places.POWER).mended(power=5.0).power == pytest.approx(0.944 * 120 * 3e4)
