"""The monitors and the derating by themselves, against docs/supervisor.md and rotor.md."""

import math

import pytest

from rig import RATED, STEP
from told import Told, joined, nominal
from windftc.assembly import build_control
from windftc.case.schema import ControllerCase
from windftc.core import signals as places
from windftc.core.signals import Demands, Signals
from windftc.diagnosis import base as verdicts
from windftc.supervisor import causes
from windftc.supervisor.derating import Derating
from windftc.supervisor.pitch_monitor import PitchMonitor
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.supervisor.speed_monitor import SpeedMonitor
from windftc.supervisor.trips import Trips


def tripped(off_deg, noise_deg=0.0, second_deg=None, sent_deg=20):
    """Return when a blade trips that is `off_deg(time)` from a demand of 20°, or None."""
    sheet = nominal(sensors={"pitch": {"noise_deg": noise_deg}})
    monitor = PitchMonitor(1, math.radians(4), sheet)
    measured, wanted, sent = Signals(), Demands(), Demands()
    wanted.pitch[1], sent.pitch[1] = math.radians(20), math.radians(sent_deg)
    for count in range(400):
        first = math.radians(20 + off_deg(count * STEP))
        second = first if second_deg is None else math.radians(20 + second_deg)
        measured.take_readings(1, first, second)
        if monitor.update(measured, wanted, sent):
            return count * STEP
    return None


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("noise", [0, 0.25])
def test_a_standing_blade_trips_four_degrees_and_twice_the_noise_from_its_demand(way, noise):
    assert tripped(lambda time: way * (3.95 + 2 * noise), noise) is None
    assert tripped(lambda time: way * (4.05 + 2 * noise), noise) is not None


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("rate", "noise", "reached"), [(1, 0, 3.6), (4, 0, 2.4), (10, 0, 1), (12, 0.4, 1.8)]
)
def test_a_moving_blade_is_judged_by_where_it_will_be_but_not_within_a_degree(
    way, rate, noise, reached
):
    time = tripped(lambda time: way * rate * time, noise)
    assert time == pytest.approx(reached / rate + 0.1, abs=1.6 * STEP)


def test_a_blade_on_its_way_back_and_a_glitch_do_not_trip():
    assert tripped(lambda time: 6 * (1 < time % 2 < 1.09)) is None
    assert tripped(lambda time: max(min(time, 3.5, 3.5 - 8 * (time - 4)), 0)) is None


def test_the_nearer_sensor_counts_and_the_compensated_demand_is_inside_the_envelope():
    assert tripped(lambda time: 12, second_deg=3.9) is None
    assert tripped(lambda time: 12, second_deg=-12) is None
    assert tripped(lambda time: 12, second_deg=4.1) is not None
    assert tripped(lambda time: 12, sent_deg=29) is None
    assert tripped(lambda time: -12, sent_deg=11) is None


def compared(own, by_rotor, *failed, mended=False, noise=0.0):
    """Return when two steady speeds are first in doubt, and the speed that is taken after 3 s."""
    told, measured = Told(), Signals()
    for place in failed:
        told.findings[place].set(verdicts.SENSOR_STUCK, 1)
        measured.is_mended[place] = mended
    sensors = {
        "generator_speed": {"noise": 0.6 * noise},
        "rotor_speed": {"noise": 0.8 * noise / 97},
    }
    monitor, doubted = SpeedMonitor(joined(told), nominal(sensors=sensors)), None
    measured.generator_speed, measured.rotor_speed = own, by_rotor / 97
    for count in range(240):
        monitor.update(measured)
        if monitor.is_in_doubt and doubted is None:
            doubted = (count + 1) * STEP
    return pytest.approx((doubted, monitor.speed), abs=1.1 * STEP)


@pytest.mark.parametrize("noise", [0, 3])
def test_the_speeds_may_differ_by_a_tenth_of_the_rated_one_and_twice_their_noise(noise):
    limit = 0.1 * RATED + 2 * noise
    assert compared(100, 100 - 0.99 * limit, noise=noise) == (None, 100)
    late = math.log(2) / 4 + 0.3  # the filtered gap is half of the true one, and then persists
    assert compared(100, 100 - 2 * limit, noise=noise) == (late, 100 - 2 * limit)
    assert compared(100, 100 + 2 * limit, noise=noise) == (late, 100)


def test_a_direct_drive_without_a_rotor_speed_is_not_in_doubt():
    sheet, measured = nominal(), Signals()
    sheet.gear_ratio = 1.0
    sheet.rated_speed = measured.generator_speed = 0.8
    monitor = SpeedMonitor(joined(Told()), sheet)
    for _ in range(80):
        monitor.update(measured)
    assert (monitor.is_in_doubt, monitor.speed) == (False, 0.8)


def test_a_failed_speed_sensor_is_left_out_unless_it_is_mended():
    assert compared(100, 0) == (None, 100)
    assert compared(100, 50, places.ROTOR) == (None, 100)
    assert compared(50, 100, places.GENERATOR) == (STEP, 100)
    assert compared(50, 100, places.GENERATOR, places.ROTOR) == (STEP, 50)
    assert compared(100, 101, places.GENERATOR, mended=True) == (None, 100)


@pytest.mark.parametrize("ipc", [True, False])
@pytest.mark.parametrize("place", range(places.ROTOR_BLADES, places.SIDEWAYS + 1))
def test_only_ipc_needs_the_root_sensors_and_the_azimuth(place, ipc):
    told, keys = Told(), (SupervisorSettings(), SafeStopSettings(), nominal())
    told.findings[place].set(verdicts.SENSOR_STUCK, 1)
    trips, measured = Trips(*keys, joined(told), ipc), Signals()
    is_needed = places.ALL_PLACES[place].startswith(("root", "azimuth"))
    cause = trips.update(measured, Demands(), Demands())
    assert cause == (causes.LOAD_SENSOR if ipc and is_needed else causes.NOTHING)
    measured.is_mended[place] = True
    assert trips.update(measured, Demands(), Demands()) == causes.NOTHING
    assert not causes.is_urgent(causes.LOAD_SENSOR) and not causes.passes_by_itself(
        causes.LOAD_SENSOR
    )


def derated(*findings, seconds=60):
    told, loop = Told(), build_control(ControllerCase(), 1.0, Signals(), None).loop
    for place, verdict in findings:
        told.findings[place].set(verdict)
    derating = Derating(0.8, nominal(0.5), joined(verdicts.Diagnoser(), told))
    for _ in range(2 * seconds):
        derating.update(loop)
    return derating, loop


ROOT_1, ROOT_2, ROOT_3 = ((places.ROOT_SENSORS + n, verdicts.SENSOR_STUCK) for n in range(3))
LASTING = (places.WHOLE_ROTOR, places.AZIMUTH, places.FORE_AFT, places.SIDEWAYS, places.YAW_DRIVE)


@pytest.mark.parametrize(
    ("findings", "share"),
    [
        *(([(places.ROTOR_BLADES + n, verdicts.ADDED_MASS)], 0.8) for n in range(3)),
        *(([(place, verdicts.UNKNOWN)], 0.8) for place in LASTING),
        ([ROOT_1, ROOT_3], 0.8),
        ([ROOT_1, ROOT_2, ROOT_3], 0.8),
        ([ROOT_2], 1),  # it is rebuilt
        ([(places.ROTOR_BLADES, verdicts.PITCH_MISALIGNMENT)], 1),  # these are trimmed
        ([(places.ROTOR_BLADES, verdicts.ROUGH_BLADE)], 1),
        ([(places.WIND, verdicts.SENSOR_STUCK), (0, verdicts.PUMP_WEAR)], 1),
    ],
)
def test_it_derates_on_the_faults_that_nothing_makes_up_for(findings, share):
    _, loop = derated(*findings)
    assert (loop.set_power, loop.set_speed) == pytest.approx(
        (share * 5e6 / 0.944, share ** (1 / 3) * RATED)
    )


def test_the_power_falls_and_returns_by_half_a_percent_a_second():
    derating, loop = derated(ROOT_1, ROOT_2, seconds=20)
    assert derating.share == pytest.approx(0.9)
    derating.findings[ROOT_1[0]].set(verdicts.HEALTHY)
    derating.update(loop)
    assert derating.share == pytest.approx(0.9025)
