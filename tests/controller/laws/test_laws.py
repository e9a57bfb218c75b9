"""What each control law promises, with a prescribed speed and then on the built-in engine."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rig import RATED, STEP, during, fly
from studies.laws import envelope_run
from studies.linearise import plants
from studies.tune import PROBLEMS
from windftc.case.presets import TUNED
from windftc.case.schema import ControllerCase
from windftc.controller import Controller
from windftc.core.filters import Notch
from windftc.core.signals import Signals
from windftc.laws.mpc.plant import PLANTS
from windftc_tools.case.law_aliases import LAWS
from windftc_tools.formats.bts import write_bts
from windftc_tools.runs.compare import plan_variants
from windftc_tools.runs.simulation import simulate

SHAFT_POWER = 5e6 / 0.944
NEW_LAWS = [law for law in LAWS if law != "baseline"]


def run(law, *overrides):
    usual = ["actuators=modelled", "duration=200", "seed=31"]
    usual += ["wind.generator=builtin"] * ("wind.file" not in "".join(overrides))
    return simulate(plan_variants("baseline", [*usual, *overrides], [law], None)[law], "builtin")


def test_the_chattering_law_has_its_closed_form_settling_time():
    """After a step of the set power, |s| = (s₀ + K/a)·exp(-at) - K/a until it reaches zero."""
    case = {"control": {"torque": {"kind": "chattering", "preset": "published"}}}
    controller, truth = Controller(ControllerCase.model_validate(case), STEP), Signals()
    truth.pitch, truth.generator_speed = [0.26] * 3, RATED
    controller.step(0.0, truth)
    loop = controller.control.loop
    loop.set_power -= 3e5
    errors = []
    for count in range(1, 160):
        controller.step(count * STEP, truth)
        errors.append(loop.last.torque * RATED - loop.set_power)
    settled = STEP * np.argmax(np.array(errors) <= 0)
    assert settled == pytest.approx(math.log(1 + 3e5 / 1.5e5), abs=0.03)
    assert np.abs(errors[100:]).max() <= 1.5e5 * STEP * 1.01


def test_super_twisting_holds_the_power_while_its_gain_outruns_the_speed():
    def worst_error(sign_gain):
        law = {"kind": "sta", "root_gain": 1, "sign_gain": sign_gain}
        flown = during(
            fly({"control": {"torque": law}}, 40, lambda t: RATED + 3 * math.sin(t)), 10, 40
        )
        return np.abs(flown["Torque"] * (RATED + 3 * np.sin(flown["Time"])) - SHAFT_POWER).max()

    # The torque must change at up to 350 · 3 N·m/s.
    assert worst_error(2000) < 1e4 < 5e4 < worst_error(200)


def test_the_sta_pitch_law_integrates_the_sign_of_the_error():
    law = {"kind": "sta", "preset": "published", "kp": 0}
    small, large = (fly({"control": {"pitch": law}}, 5, lambda _, e=e: RATED + e) for e in (1, 9))
    assert np.array_equal(small["Pitch1"], large["Pitch1"])
    assert small["Pitch1"][-1] > 15.3


@given(st.floats(1.0, 8.0), st.floats(0.2, 2.0))
def test_the_notch_stops_its_frequency_and_passes_a_constant(frequency, width):
    notch = Notch(width, 0.02)
    output = [notch.update(1 + math.sin(frequency * 0.02 * k), frequency) for k in range(6000)]
    assert output[-200:] == pytest.approx([1] * 200, abs=1e-3)


def test_hysteresis_rests_until_the_torque_leaves_its_band_and_then_holds_it_there():
    case = {"control": {"hysteresis": {"preset": "published"}}}
    flown = fly(case, 60, lambda time: RATED - 0.5 - 15 * min(max(time - 10, 0) / 20, 1), 25)
    assert during(flown, 0, 10)["SetPower"] == pytest.approx(5000)
    half_width = (47402.91 - 43093.55) / 6
    assert np.abs(during(flown, 0, 30)["Torque"] - 43093.55).max() < 1.15 * half_width
    assert during(flown, 25, 30)["SetPower"].max() < 4600


@pytest.fixture(scope="module")
def lull(tmp_path_factory):
    """16 m/s, then a long spell of 8 m/s, and 16 m/s again."""
    velocity = np.zeros((3, 420, 81), np.float32)
    velocity[0] = np.interp(range(420), [30, 70, 300, 340], [16, 8, 8, 16])[:, None]
    path = tmp_path_factory.mktemp("wind") / "lull.bts"
    write_bts(path, velocity, 9, 20.0, 1.0, 16.0, 90.0)
    return f"wind.file={path}", "duration=410"


@pytest.fixture(scope="module")
def baseline_in_lull(lull):
    return run("baseline", *lull)


@pytest.mark.parametrize("law", [*NEW_LAWS, "sta+ipc+hysteresis", "joint_mpc+ipc+hysteresis"])
def test_a_law_hands_over_to_partial_load_and_back_with_no_bump_or_windup(
    law, lull, baseline_in_lull
):
    series, baseline = run(law, *lull), baseline_in_lull
    calm = (series["Time"] > 200) & (series["Time"] < 300)
    assert series["BldPitch1"][calm].max() < 1e-3
    assert series["GenPwr"][calm] == pytest.approx(baseline["GenPwr"][calm], rel=0.005)
    settled = series.since(20)
    # The production law sets in faster as the wind reaches rated: a limit in docs/production.md.
    fastest = 6 if law == "production" else 4
    assert np.abs(np.diff(settled["BldPitch1"])).max() / STEP < fastest
    assert settled["GenSpeed"].max() < 1.12 * 1173.7
    assert series.since(390)["GenSpeed"].mean() == pytest.approx(1173.7, rel=0.02)


@pytest.mark.parametrize(
    "law", ["sta", "chattering", "joint_mpc", "sta+ipc+hysteresis", "joint_mpc+ipc+hysteresis"]
)
def test_a_torque_law_hands_over_inside_the_rate_limit(law, lull):
    """NREL's own law steps here, as fast as the limit of 15 kN·m/s lets it."""
    assert np.abs(np.diff(run(law, *lull).since(20)["GenTqDem"])).max() / STEP < 14.9


@pytest.mark.parametrize("law", NEW_LAWS)
@pytest.mark.parametrize(("turbine", "wind"), [("onshore", 12), ("jacket", 25), ("barge", 16)])
def test_no_law_breaks_a_limit_or_loses_control(law, turbine, wind):
    result = envelope_run(turbine, law, wind, duration=100)
    assert result["limit_excess"] < 1e-3
    assert result["top_speed"] < (1.4 if turbine == "barge" else 1.2)
    assert result["power"] > 3500
    assert result["failures"] == 0


def test_hysteresis_keeps_the_torque_off_the_limit_that_the_baseline_reaches():
    gusty = ["wind.turbulence=0.3", "faults=[{kind: sensor_stuck, blade: 3, value_deg: 1}]"]
    gusty.append("control.pitch.schedule=measured")
    assert (
        run("baseline", *gusty)["GenTq"].max()
        > 47.4
        > 46
        > run("hysteresis", *gusty)["GenTq"].max()
    )


def test_ipc_evens_out_the_blades_and_leaves_the_collective_alone():
    steady = ("wind.turbulence=0", "duration=90")
    plain, evened = (run(law, *steady).since(60) for law in ("baseline", "ipc:published"))
    assert evened["RootMyb1"].std() < 0.3 * plain["RootMyb1"].std()
    collective = np.mean([evened[f"PitchDem{blade}"] for blade in (1, 2, 3)], axis=0)
    assert collective == pytest.approx(plain["PitchDem1"], abs=0.15)


@pytest.mark.parametrize("law", ["sta", "mpc", "joint_mpc"])
def test_a_tuned_law_calms_the_barge(law):
    baseline, calmed = (run(name, "turbine=barge").since(30) for name in ("baseline", law))
    assert calmed["PtfmPitch"].std() < 0.9 * baseline["PtfmPitch"].std()


def test_the_moving_set_point_calms_the_barge_under_gspi_too():
    plain, calmed = (
        simulate(case, "builtin").since(30)["PtfmPitch"].std()
        for case in plan_variants(
            "baseline",
            ["turbine=barge", "duration=200", "seed=31", "wind.generator=builtin"],
            [],
            "control.pitch.platform_gain=0,4",
        ).values()
    )
    assert calmed < 0.9 * plain


def test_the_mpc_estimates_the_wind_and_leaves_no_offset(lull):
    series = run("mpc", *lull)
    for start, end in ((20, 30), (200, 300), (390, 410)):
        inside = (series["Time"] > start) & (series["Time"] < end)
        assert series["MpcWind"][inside] == pytest.approx(series["Wind1VelX"][inside], rel=0.03)
    assert series.since(390)["GenSpeed"] == pytest.approx(1173.7, abs=3)


@pytest.mark.parametrize(
    ("key", "limits", "channel"),
    [("speed_max", (1.5, 1.1), "GenSpeed"), ("platform_max_deg", (20, 2), "PtfmPitch")],
)
def test_an_output_limit_of_the_mpc_cuts_that_outputs_peak(key, limits, channel):
    usual = ["turbine=barge", "duration=200", "seed=31", "wind.generator=builtin"]
    vary = f"control.pitch.{key}={limits[0]},{limits[1]}"
    free, held = (
        simulate(case, "builtin").since(30)[channel].max()
        for case in plan_variants("baseline", usual, ["mpc"], vary).values()
    )
    assert held < 0.97 * free


@pytest.mark.parametrize("law", ["mpc", "joint_mpc"])
def test_failed_solves_are_counted_and_gspi_flies_the_turbine(law, lull):
    usual = ["actuators=modelled", *lull]
    (case,) = plan_variants("baseline", usual, [law], "control.pitch.max_iterations=1").values()
    series = simulate(case, "builtin")
    assert series["MpcFails"][-1] > 5
    assert all(later - earlier in (0, 1) for earlier, later in pairwise(series["MpcFails"]))
    assert series["GenSpeed"].max() < 1.2 * 1173.7
    assert series.since(395)["GenPwr"].mean() == pytest.approx(5000, rel=0.02)


def test_with_no_solver_at_all_the_pitch_is_gspis(monkeypatch):
    monkeypatch.setattr("daqp.solve", lambda *_, **__: (np.zeros(1), 0.0, -1, {}))
    fallen, plain = (fly({"control": {"pitch": law}}, 20) for law in ("mpc", "gspi"))
    assert fallen["MpcFails"][-1] == 100
    assert fallen["Pitch1"] == pytest.approx(plain["Pitch1"], abs=0.1)


def test_the_mpcs_plants_are_those_of_the_present_model():
    shipped, fresh = json.loads(PLANTS.read_text()), plants()
    assert np.array(shipped["loads"]) == pytest.approx(np.array(fresh["loads"]), rel=1e-4, abs=1e-4)
    assert shipped["inertia"] == pytest.approx(fresh["inertia"], rel=1e-4)
    for turbine, mode in fresh["modes"].items():
        assert shipped["modes"][turbine] == pytest.approx(mode, rel=1e-4), "run 'make plants'"


def test_every_law_has_a_tuned_preset_from_a_stated_problem():
    tuned = json.loads(TUNED.read_text())
    stated = {(p.family, name) for p in PROBLEMS.values() for name in p.starts}
    assert stated == {(family, name) for family, presets in tuned.items() for name in presets}


def test_a_key_overrides_its_preset_and_the_published_one_has_the_papers_values():
    def laws(turbine="onshore", **control):
        return ControllerCase.model_validate({"turbine": turbine, "control": control}).control

    published = {"kind": "sta", "preset": "published"}
    torque = laws(torque=published).torque
    assert (torque.root_gain, torque.sign_gain, torque.acceleration_gain) == (0.1, 200, 1)
    assert laws(pitch=published).pitch.acceleration_gain == 5
    assert laws("barge", pitch=published).pitch.acceleration_gain == 10
    tuned, changed = laws(torque="sta").torque, laws(torque={"kind": "sta", "root_gain": 7}).torque
    assert (changed.root_gain, changed.sign_gain) == (7, tuned.sign_gain)
    assert tuned.sign_gain != 200
