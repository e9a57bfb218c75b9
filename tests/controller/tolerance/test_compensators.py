"""Each compensator by itself, told what to think by a diagnoser that the test sets."""

import math

import numpy as np
import pytest

from rig import RATED, STEP, during, fly, steady
from told import Told, joined, nominal
from windftc.core.signals import CONVERTER, ROTOR_BLADES, Demands, Signals
from windftc.diagnosis import base as verdicts
from windftc.estimation.drive_change import DriveChange
from windftc.tolerance.disturbance_compensator import SlidingMode
from windftc.tolerance.disturbance_compensator_settings import DisturbanceCompensatorSettings
from windftc.tolerance.easing import Easing, noise_corner
from windftc.tolerance.learnt_actuator import Trim
from windftc.tolerance.rebalance import Rebalance
from windftc.tolerance.rebalance_settings import RebalanceSettings
from windftc.tolerance.virtual_actuators import VirtualActuators
from windftc.tolerance.virtual_actuators_settings import VirtualActuatorsSettings

DEG = math.radians(1)


def demands(pitch, torque=0.0):
    made = Demands()
    made.pitch, made.torque = list(pitch), torque
    return made


def test_rebalance_trims_a_named_blade_slowly_and_within_its_limit():
    told = Told()
    part = Rebalance(RebalanceSettings(trim_max_deg=2), nominal(0.5), joined(Told(), told))

    def trims(seconds):
        part.diagnosis.update()
        for _ in range(2 * seconds):
            part.observe(Signals(), Demands())
        part.log(logged := [])
        return pytest.approx(logged)

    told.angles = [1.2 * DEG, -3 * DEG, 3 * DEG]
    assert trims(10) == [0, 0, 0]
    for blade, verdict in enumerate([verdicts.PITCH_MISALIGNMENT, verdicts.ROUGH_BLADE]):
        told.findings[ROTOR_BLADES + blade].set(verdict)
    told.findings[ROTOR_BLADES + 2].set(verdicts.ADDED_MASS)
    assert trims(10) == [-0.5, 0.5, 0]
    told.findings[ROTOR_BLADES + 2].set(verdicts.UNKNOWN)
    assert trims(60) == [-1.2, 2, -2]
    assert [name for name, _ in part.channels()] == ["RbTrim1", "RbTrim2", "RbTrim3"]
    told.angles = None
    assert trims(10) == [-1.2, 2, -2]
    for before, after in [(10, [8.8, 12, 8]), (0.5, [0.8, 4, 0]), (-1, [-0.2, 3, -1])]:
        part.compensate(wanted := demands([before * DEG] * 3))  # near fine pitch the others rise
        assert np.degrees(wanted.pitch) == pytest.approx(after)


def test_easing_passes_its_share_at_once_and_the_rest_in_five_seconds():
    easing = Easing(0.3, 6.0, 0.25, nominal())
    passed = [easing.update(2.0) for _ in range(400)]
    assert passed[-1] == pytest.approx(2 - 1.4 / math.e)
    assert passed[0] == pytest.approx(0.6, abs=0.01)


def test_the_share_that_is_safe_falls_with_the_noise_and_on_a_real_drive():
    """Two poles above the drive's ω multiply the noise by up to (corner/ω)², to at most 0.2°."""
    noisy = nominal(sensors={"pitch": {"noise_deg": 0.05}})
    assert noise_corner(noisy) == pytest.approx(2 * 11.11)
    twins = nominal(sensors={"duplicated": True, "pitch": {"noise_deg": 0.05 * math.sqrt(2)}})
    assert noise_corner(twins) == pytest.approx(2 * 11.11)
    assert Easing(None, 11.11, 0.25, noisy).share == pytest.approx(0.92 / 1.25)
    assert Easing(None, 6.0, 0.25, nominal()).share == pytest.approx(0.92, rel=1e-4)
    real = nominal(actuators="hydraulic")
    assert Easing(None, 6.0, 0.25, real).share == pytest.approx(0.25, rel=1e-4)


def swinging(time):
    return RATED + 2 * math.sin(0.8 * time)


@pytest.mark.parametrize("kind", ["uio_compensation", "disturbance_compensator"])
@pytest.mark.parametrize("step", [STEP, 0.025])
def test_a_feedback_compensator_removes_a_bias_and_leaves_the_healthy_blades_alone(kind, step):
    fault = {"kind": "pitch_bias", "blade": 2, "bias_deg": 0.5, "start": 1}
    keys = {"kind": kind, "fast_share": 0.5} | ({"start": 3} if kind[0] == "u" else {})
    run = fly({"tolerance": [keys], "faults": [fault]}, 8, swinging, step=step)
    assert run["PitchDem1"] == pytest.approx(run["PitchRef1"], abs=0.01)
    error = np.interp([2.9, 8], run["Time"], run["Pitch2"] - run["Pitch1"])
    if kind == "uio_compensation":  # half at once from its start, and the rest in 5 s
        assert error == pytest.approx([0.5, 0.25 / math.e], abs=0.005)
    else:  # the sliding mode holds some of that rest off
        assert 0 < error[0] < 0.25 * math.exp(-1.9 / 5)
        assert error[1] == pytest.approx(error[0] * math.exp(-5.1 / 5), rel=0.03)


@pytest.mark.parametrize("step", [STEP, 2 * STEP])
@pytest.mark.parametrize("reference", ["model", "demand"])
def test_the_sliding_mode_follows_the_reaching_law(step, reference):
    """s[k+1] = q·s[k] - η·sign(s[k]), with s = e + c₂·e' (Tutivén, 2018, eq. 5.5)."""
    keys = {"surface": 0.2, "reaching": 0.8, "switching_deg": 0.01, "reference": reference}
    sheet = nominal(step)
    mode, blade = SlidingMode(DisturbanceCompensatorSettings(**keys), sheet), sheet.healthy_servo()
    blade.lift_limits()
    blade.angle, mode.reference.angle = 10.2 * DEG, 10 * DEG
    mode.estimator.rest_at(blade.angle)
    surfaces = []
    for count in range(8):
        demand = mode.demand((10 + count * step) * DEG)
        blade.advance(demand)
        mode.estimator.update(blade.angle, blade.angle, demand)
        target = mode.reference
        surfaces.append((blade.angle - target.angle + 0.2 * (blade.rate - target.rate)) / DEG)
    unit = sheet.healthy_servo()
    unit.advance(DEG)
    eta = 0.01 * (unit.angle + 0.2 * unit.rate) / DEG
    before = np.array([0.2, *surfaces[:-1]])
    assert surfaces == pytest.approx(0.8 ** (step / STEP) * before - eta * np.sign(before))
    if reference == "demand":
        assert (target.angle, target.rate) == pytest.approx(((10 + 7 * step) * DEG, DEG))


@pytest.mark.parametrize(("play_deg", "taken_up"), [(0.15, 0.15), (1.0, 0.4)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_trim_takes_up_new_backlash_in_the_direction_of_travel(play_deg, taken_up, way):
    trim, change = Trim(STEP), DriveChange()
    change.play = play_deg * DEG
    change.off = -way * taken_up * DEG  # a healthy drive would be ahead by the addition
    for count in range(400):
        added = trim.update(way * count * STEP * DEG, 0.0, change, True)
    assert added == pytest.approx(way * taken_up * DEG, rel=0.01)
    assert trim.update(0.0, 0.0, change, True) == pytest.approx(-added, rel=0.02)  # turned round
    for _ in range(400):
        added = trim.update(0.0, 0.0, change, False)
    assert added == pytest.approx(0, abs=1e-3 * DEG)


def test_a_trim_turns_round_within_two_hundredths_of_a_degree():
    trim = Trim(STEP)
    directions = []
    for wanted_deg in (5, 4.995, 4.99, 4.98, 4, 4.005):
        trim.update(wanted_deg * DEG, 0.0, DriveChange(), True)
        directions.append(trim.direction)
    assert directions == pytest.approx([1, 0.5, 0, -1, -1, -0.5], abs=1e-9)


@pytest.mark.parametrize(
    ("off", "lead", "fed"), [(0.5, 0, -0.5), (3, 0, -1), (-3, 0, 1), (-2, 2, 0)]
)
def test_a_trim_feeds_back_what_is_left_at_two_radians_a_second_up_to_a_degree(off, lead, fed):
    trim, change = Trim(STEP), DriveChange()
    change.off = off * DEG
    added = [trim.update(0.0, lead * DEG, change, True) / DEG for _ in range(400)]
    assert added[-1] == pytest.approx(fed, abs=1e-3)
    assert lead or added[39] == pytest.approx(fed * (1 - 1 / math.e))


def actuators(*diagnosers, **keys):
    return VirtualActuators(VirtualActuatorsSettings(**keys), nominal(), joined(*diagnosers))


def logged(part):
    part.log(values := [])
    return dict(zip((name for name, _ in part.channels()), values, strict=True))


def driven(part, frequency, damping, seconds):
    """Return how far the second of three blades, the slow one, is from a healthy one at the end."""
    sheet, measured, sent, gaps = nominal(), Signals(), demands([0.2] * 3), []
    blades = [sheet.healthy_servo(), sheet.servo(frequency, damping), sheet.healthy_servo()]
    for place, blade in enumerate(blades):
        blade.angle = 0.2
        measured.take_readings(place, 0.2, 0.2)
    part.start(measured)
    for time in np.arange(0, seconds, STEP).tolist():
        part.observe(measured, sent)
        sent = demands([0.2 + DEG * (math.sin(1.5 * time) + 0.3 * math.sin(4 * time))] * 3)
        part.compensate(sent)
        for place, blade in enumerate(blades):
            angle = blade.advance(sent.pitch[place])
            measured.take_readings(place, angle, angle)
        gaps.append(abs(blades[1].angle - blades[0].angle) / DEG)
    return max(gaps[-160:])


@pytest.mark.parametrize(
    ("verdict", "sensor", "acts"),
    [
        (verdicts.UNKNOWN, 0, True),
        (verdicts.SLOW_ACTUATOR, 0, True),
        (verdicts.HEALTHY, 0, False),
        (verdicts.STUCK_BLADE, 0, False),
        (verdicts.UNKNOWN, 1, False),
    ],
)
def test_a_virtual_actuator_acts_on_an_alarm_that_may_be_a_slowing(verdict, sensor, acts):
    told = Told()
    told.findings[1].set(verdict, sensor)
    part = actuators(Told(), told)
    gap, found = driven(part, 7.27, 0.75, 6), logged(part)
    assert gap < 0.01 if acts else gap > 0.2
    expected = (7.27, 0.75) if acts else (11.11, 0.6)
    assert (found["VaFreq2"], found["VaDamp2"]) == pytest.approx(expected, rel=0.03)
    assert (found["VaFreq1"], found["VaDamp3"]) == pytest.approx((11.11, 0.6))


def test_a_second_diagnoser_that_names_another_fault_switches_it_out():
    first, second = Told(), Told()
    first.findings[1].set(verdicts.SLOW_ACTUATOR)
    part = actuators(first, second)
    assert driven(part, 7.27, 0.75, 5) < 0.02
    second.findings[1].set(verdicts.EFFECTIVENESS_LOSS)
    part.diagnosis.update()
    assert driven(part, 7.27, 0.75, 4) > 0.2


@pytest.mark.parametrize(
    ("verdict", "leads", "trims"),
    [(verdicts.PUMP_WEAR, 1, 1), (verdicts.PITCH_BIAS, 0, 1), (verdicts.STUCK_BLADE, 0, 0)],
)
def test_on_a_learnt_drive_it_takes_the_diagnosers_estimate(verdict, leads, trims):
    told = Told()
    told.changes = [DriveChange() for _ in range(3)]
    change = told.changes[2]
    change.inertia, change.lag, change.off = 0.01, 0.1, 0.3 * DEG
    told.findings[2].set(verdict)
    part = actuators(Told(), told)
    for count in range(480):  # a ramp of 2°/s, which a lag of 0.1 s puts 0.2° behind
        part.observe(Signals(), Demands())
        part.compensate(wanted := demands([2 * DEG * count * STEP] * 3))
    added = (wanted.pitch[2] - wanted.pitch[0]) / DEG
    assert added == pytest.approx(-0.3 * trims, abs=2e-3)  # the trim allows for the lead
    inertia = 1 / 11.11**2 + 0.01 * leads
    assert logged(part)["VaFreq3"] == pytest.approx(inertia**-0.5)
    assert logged(part)["VaDamp3"] == pytest.approx((1.2 / 11.11 + 0.1 * leads) / 2 / inertia**0.5)


def test_what_fine_pitch_cuts_off_a_demand_is_made_up_within_a_moment():
    blade = actuators(Told()).blades[0]
    assert blade.demand(0.0) == 0
    blade.carry = -DEG
    assert [blade.demand(0.0) for _ in range(17)][-1] == pytest.approx(-DEG / math.e)
    assert blade.demand(0.1) < 0.1 == blade.demand(0.1)


@pytest.mark.parametrize(
    ("verdict", "offset", "removed"),
    [
        (verdicts.UNKNOWN, 2000, 2000),
        (verdicts.CONVERTER_OFFSET, -2000, -2000),
        (verdicts.CONVERTER_OFFSET, 2e4, 43093.55 / 4),
        (verdicts.CONVERTER_OFFSET, -2e4, -43093.55 / 4),
        (verdicts.SLOW_CONVERTER, 2000, 0),
        (verdicts.HEALTHY, 2000, 0),
    ],
)
def test_a_torque_offset_is_subtracted_up_to_a_quarter_of_the_rating(verdict, offset, removed):
    told, measured = Told(), Signals()
    told.findings[CONVERTER].set(verdict)
    part = actuators(told, torque_window=1)

    def correction(offset, steps):
        measured.generator_torque = 3e4 + offset
        for _ in range(steps):
            part.observe(measured, demands([0] * 3, 3e4))
        part.compensate(wanted := demands([0] * 3, 3e4))
        assert logged(part)["VaOffset"] == pytest.approx((3e4 - wanted.torque) / 1000)
        return 3e4 - wanted.torque

    assert correction(offset, 160) == pytest.approx(removed, rel=1e-4)
    if abs(offset) == 2000:  # half of its window later
        assert correction(0, 44) == pytest.approx(removed / 2, rel=0.1)


@pytest.mark.parametrize(("true_offset", "removed"), [(0, 0), (4000, 4000)])
def test_a_torque_error_that_the_power_does_not_show_is_left_alone(true_offset, removed):
    told, measured = Told(), Signals()
    told.findings[CONVERTER].set(verdicts.CONVERTER_OFFSET)
    part = actuators(told)
    measured.generator_speed, measured.generator_torque = 120.0, 3.4e4
    measured.power = 0.944 * 120 * (3e4 + true_offset)
    for _ in range(160):
        part.observe(measured, demands([0] * 3, 3e4))
    assert part.offset == pytest.approx(removed)


def test_only_a_compensator_of_the_pitch_may_run_ahead_of_the_rate_limit():
    fault = {"kind": "hydraulic_leakage", "blade": 1}
    case = {"tolerance": [{"kind": "uio_compensation", "start": 0}], "faults": [fault]}
    run = during(fly(case, 2, lambda time: steady(time) + 20 * (time > 1)), 1, 2)
    assert np.diff(run["PitchDem1"]).max() / STEP > 12 > 8.001 > np.diff(run["Pitch1"]).max() / STEP


@pytest.mark.parametrize("drive", ["hydraulic", "electric"])
@pytest.mark.parametrize("kind", ["uio_compensation", "disturbance_compensator"])
def test_no_compensator_makes_a_healthy_drive_hunt(kind, drive):
    def travel(*tolerance):
        case = {"actuators": {"kind": drive}, "tolerance": tolerance}
        return np.abs(np.diff(fly(case, 8, lambda t: steady(t) + math.sin(t))["Pitch1"])).sum()

    keys = {"start": 0} if kind == "uio_compensation" else {}
    assert travel({"kind": kind} | keys) < 1.15 * travel()


@pytest.mark.parametrize(
    ("loss", "duplicated"), [({"factor": 0.92}, False), ({"factor": 0.6, "ramp": 10}, True)]
)
def test_a_loss_of_effectiveness_is_made_up_for_and_does_not_stop_the_turbine(loss, duplicated):
    fault = {"kind": "effectiveness_loss", "blade": 1, "start": 3} | loss
    case = {"faults": [fault], "diagnosis": ["likelihood"], "supervisor": True}
    case |= {"tolerance": ["virtual_actuators"], "sensors": {"duplicated": duplicated}}
    run = fly(case, 22, lambda t: steady(t) + 2 * math.sin(1.5 * t), step=0.025)
    gap = np.abs(run["Pitch1"] - run["Pitch2"])
    assert gap.max() > 1 and gap[-80:].max() < 0.1 and not run["SafeStop"].any()
