"""The pitch monitor and the derating by themselves, against docs/supervisor.md and rotor.md."""

import math

import pytest

from rig import RATED, STEP
from told import Told, joined, nominal
from windftc.assembly import build_control
from windftc.case.schema import ControllerCase
from windftc.core import signals as places
from windftc.core.signals import Demands, Signals
from windftc.diagnosis import base as verdicts
from windftc.supervisor.derating import Derating
from windftc.supervisor.pitch_monitor import PitchMonitor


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
