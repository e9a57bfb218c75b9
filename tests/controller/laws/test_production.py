"""The production controller: on a rotor that its tables do not describe, and in the engine."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigid_rotor import spin, states
from studies.linearise import descriptions
from windftc.assembly import production_design
from windftc.case.schema import ControllerCase
from windftc.core.description import shipped_description, shipped_path
from windftc.core.errors import CaseError
from windftc.core.filters import SecondOrder
from windftc.core.signals import Signals
from windftc.core.turbines import MODELLED_TURBINES
from windftc.laws.production.dampers import ForeAftDampers
from windftc.laws.production.operating_curve import OperatingCurve
from windftc.laws.production.torque_loop import SpeedExclusion
from windftc_tools.case.loading import load_case
from windftc_tools.runs.simulation import simulate

STEP = 0.025


def design(turbine="onshore", **keys):
    case = ControllerCase.model_validate({"turbine": turbine, "control": {"production": keys}})
    return production_design(case, STEP)


def run(*overrides, duration=90):
    usual = ["control=production", "actuators=modelled", f"time_step={STEP}", "seed=31"]
    return simulate(load_case("baseline", [*usual, f"duration={duration}", *overrides]), "builtin")


def test_the_curve_finds_nrels_best_tip_speed_ratio_and_rated_wind():
    curve = design(peak_shaving=1).curve
    assert curve.best_ratio == pytest.approx(7.55, abs=0.5)
    assert curve.rated_wind == pytest.approx(11.4, abs=0.3)
    assert math.degrees(curve.at(18.0).pitch) == pytest.approx(14.9, abs=0.5)


def test_the_shipped_descriptions_are_those_of_the_models():
    shipped, fresh = json.loads(shipped_path().read_bytes()), descriptions()
    for turbine in MODELLED_TURBINES:
        for block in ("tower", "shaft", "blade"):
            expected = pytest.approx(fresh[turbine][block], rel=1e-3)
            assert shipped[turbine][block] == expected, "run 'make plants'"
    for table in ("torque", "thrust"):
        ours, theirs = (np.loadtxt(each["rotor"][table]) for each in (shipped, fresh))
        np.testing.assert_allclose(ours, theirs, rtol=2e-3, atol=1e-5, err_msg="run 'make plants'")


def test_a_false_summit_at_a_high_tip_speed_ratio_is_not_taken():
    plan = design()
    rows = list(plan.model.rotor.torque)
    rows[25] = " ".join("0.05" for _ in rows[25].split())  # a Cp of 0.62 at a ratio of 12.5
    rotor = plan.model.rotor.model_copy(update={"torque": tuple(rows)})
    model = plan.model.model_copy(update={"rotor": rotor})
    assert OperatingCurve(plan.settings, plan.setup, model).best_ratio == plan.curve.best_ratio


@settings(max_examples=8)
@given(st.floats(0.7, 0.99), st.floats(3.0, 25.0))
def test_no_steady_state_passes_the_shaved_thrust_or_a_rating(share, wind):
    plain, curve = design(peak_shaving=1).curve, design(peak_shaving=share).curve
    point = curve.at(wind)
    assert point.thrust <= 1.002 * share * plain.at(plain.rated_wind).thrust
    assert point.torque <= 1.002 * curve.rated_torque
    assert curve.least_speed <= point.speed <= curve.rated_speed


def test_a_band_pass_passes_its_own_frequency_alone():
    def gain(frequency):
        part, peak = SecondOrder(2.0, 0.5, STEP), 0.0
        for count in range(4000):
            part.update(math.sin(frequency * count * STEP))
            peak = max(peak, part.band_pass) if count > 2000 else 0.0
        return peak

    assert gain(2.0) == pytest.approx(1.0, abs=0.01)
    assert gain(8.0) == pytest.approx(0.5 * 4 / math.hypot(15, 2), abs=0.01)


def test_the_set_point_crosses_an_excluded_band_quickly_and_only_with_the_wind():
    exclusion = SpeedExclusion(design(excluded_speeds=[90, 105]), STEP)
    wanted = np.interp(np.arange(0, 600, STEP), [0, 300, 600], [80, 115, 80])
    speeds = np.array([exclusion.update(speed) for speed in wanted])
    inside = (speeds > 90.01) & (speeds < 104.99)
    assert 10 < inside.sum() * STEP < 22  # the wanted speed is there for 257 s
    assert np.abs(np.diff(speeds)).max() < 0.1
    middle = speeds[np.abs(wanted - 97.5) < 0.1]
    assert (middle[0], middle[-1]) == pytest.approx((90, 105))


def test_the_rotor_keeps_out_of_an_excluded_band():
    def speed(*keys):
        return run("wind={speed: 8, turbulence: 0}", *keys).since(60)["GenSpeed"].mean() / 9.549

    free = speed()
    held = speed(f"control.production.excluded_speeds=[{free - 4}, {free + 12}]")
    assert held == pytest.approx(free - 4, abs=0.7)


def test_it_estimates_the_wind_and_passes_through_rated_without_an_overspeed():
    series = run("wind={schedule: [[20, 8], [120, 16]], turbulence: 0, shear: 0}", duration=170)
    late = series.since(20)
    assert np.abs(late["WindEst"] - late["Wind1VelX"]).max() < 0.5
    assert late["GenSpeed"].max() < 1.03 * 1173.7
    assert series.since(160)["GenPwr"].mean() == pytest.approx(5000, rel=0.005)


@pytest.mark.parametrize(("turbine", "name"), [("onshore", "tower"), ("barge", "platform")])
def test_a_fore_aft_damper_adds_about_its_damping_ratio(turbine, name):
    plan = design(turbine, **{f"{name}_damping": 0.03})
    mode, dampers, measured = getattr(plan.model, name), ForeAftDampers(plan, STEP), Signals()
    place, velocity, shed, energies = 1.0, 0.0, 0.0, []
    period = round(2 * math.pi / mode.frequency / STEP)
    for _ in range(6 * period):
        acceleration = -(mode.frequency**2) * place - shed / mode.mass
        velocity += STEP * acceleration
        place += STEP * velocity
        measured.fore_aft_acceleration = mode.top_motion * acceleration
        measured.platform_pitch_rate = mode.platform_pitch * velocity
        shed = dampers.update(measured, blade_passing=3.8, pitch=0.4)
        energies.append(place**2 + (velocity / mode.frequency) ** 2)
    ratio = math.log(energies[period] / energies[5 * period]) / (16 * math.pi)
    made_up = plan.gains(0.4).negative_damping / (2 * mode.frequency * mode.mass)
    assert ratio == pytest.approx(0.03 + made_up * (name == "platform"), rel=0.25)


def test_the_tower_damper_calms_the_tower():
    def ringing(ratio):
        keys = [f"control.production.tower_damping={ratio}", "supervisor=false"]
        series = run("wind={speed: 18, turbulence: 0}", *keys, duration=16)  # the start rings it
        return series.since(8)["TTDspFA"].std()

    assert ringing(0.04) < 0.9 * ringing(0)


def test_the_platform_damper_calms_the_barge():
    def rocking(ratio):
        keys = [f"control.production.platform_damping={ratio}", "supervisor=false"]
        calm = ["turbine=barge", "waves.height=0", "wind={speed: 18, turbulence: 0}"]
        return run(*calm, *keys, duration=50).since(25)["PtfmPitch"].std()

    assert rocking(0.1) < 0.7 * rocking(0)


def test_the_drivetrain_damper_calms_the_shaft():
    def ringing(ratio):
        keys = [f"control.production.drivetrain_damping={ratio}", "supervisor=false"]
        series = run("wind={speed: 18, turbulence: 0}", *keys, duration=6)  # the start rings it
        return np.abs(np.diff(series.since(2)["RotTorq"])).sum()

    assert ringing(0.1) < 0.7 * ringing(0)


def test_it_starts_and_regulates_a_rotor_that_its_tables_do_not_describe():
    flown = spin({"control": "production"}, 220, wind=18.0, rpm=0.0, pitch_deg=90.0)
    assert states(flown)[-1] == "production"
    assert flown["Speed"].max() < 1.1 * 12.1
    assert flown["Speed"][-200:] == pytest.approx(12.1, rel=0.005)


@pytest.mark.parametrize("extra", [{"ipc": True}, {"hysteresis": {"narrowing": 100}}])
def test_a_checkpoint_holds_all_its_state(extra):
    case = {"control": {"production": {"excluded_speeds": [90, 105]}, **extra}}
    signals = {"wind": lambda time: 16 - 0.8 * time, "fore_aft_acceleration": math.sin}
    whole, relayed = (spin(case, 11, relay=relay, **signals) for relay in (False, True))
    for name, values in whole.items():
        np.testing.assert_array_equal(values, relayed[name], name)


def test_it_never_reads_the_anemometer():
    fault = "faults=[{kind: sensor_offset, sensor: wind, offset: 5, start: 0}]"
    keys = ["wind={speed: 12, turbulence: 0}", "supervisor=false"]
    sound, faulty = run(*keys, duration=10), run(*keys, fault, duration=10)
    np.testing.assert_array_equal(sound["BldPitch1"], faulty["BldPitch1"])


def test_the_shorthand_takes_ipc_and_a_saved_case_repeats(tmp_path):
    case = load_case("barge_healthy", ["control=production", "control.ipc=true"])
    assert case.control.ipc and case.supervisor
    assert case.control.production.constant_power == 0
    case.save(tmp_path / "case.yaml")
    assert load_case(str(tmp_path / "case.yaml")).model_dump() == case.model_dump()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("control: sta", "only production stands alone"),
        ("control: {production: true, pitch: sta}", "sets both the pitch and the torque"),
        ("control: {pitch: production}", "Write 'control: production'"),
        ("control: {production: true, speed_filter_hz: 1}", "has filters of its own"),
        ("control: {production: {platform_damping: 0.2}}", "it does not float"),
        ("control: {production: {speed_min: 200}}", "speed_min: must be below"),
        ("control: {production: {excluded_speeds: [20, 30]}}", "must lie between the least speed"),
        ("control: {production: {excluded_speeds: [95]}}", "two rising speeds"),
        ("control: production\nturbine: benchmark", "needs the turbine's `model`"),
    ],
)
def test_what_cannot_work_is_refused(case_file, keys, message):
    with pytest.raises(CaseError, match=message):
        load_case(str(case_file(keys)))


def test_a_direct_drive_has_no_drivetrain_damper_unless_it_is_asked_for():
    def damping(gear_ratio, **keys):
        case = {
            "turbine": "own.fst",
            "model": shipped_description("onshore").model_dump(),
            "ratings": {"power": 5e6, "efficiency": 0.944, "generator_speed": 1.267 * gear_ratio},
            "drivetrain": {"gear_ratio": gear_ratio, "inertia": 43.8e6, "rotor_radius": 63},
            "limits": {"pitch_rate_deg_s": 8, "torque_max": 5e6, "torque_rate": 2e6},
            "control": {"production": keys},
        }
        return ControllerCase.model_validate(case).control.production.drivetrain_damping

    assert damping(97) > 0 == damping(1)
    assert damping(1, drivetrain_damping=0.02) == 0.02
