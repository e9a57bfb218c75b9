"""Against the reference outputs that real OpenFAST made."""

import json
import re
from pathlib import Path

import pytest

from studies import regression
from studies.regression import Regression, check_engine, check_replay, reference_case
from windftc.core.turbines import MODELLED_TURBINES
from windftc.diagnosis.base import VERDICTS
from windftc.supervisor.machine import STATES
from windftc_tools.runs.simulation import simulate

PICTURES = Path("runs", "regression")
each_turbine = pytest.mark.parametrize("turbine", MODELLED_TURBINES)
each_reference = pytest.mark.parametrize("name", regression.NAMES)


@each_reference
def test_a_reference_says_what_made_it_and_holds_a_verdict_on_each_fault(name):
    about = json.loads((regression.FOLDER / f"{name}.json").read_text())
    assert about["openfast_version"].startswith("5.")
    assert f"{name}.yaml --engine openfast" in about["command"]
    case, reference = reference_case(name), regression.load_reference(name)
    for fault in case.faults:
        verdicts = reference[case.diagnosis[0].verdict_channels()[fault.target]]
        assert not verdicts[reference["Time"] < fault.start].any()
        assert VERDICTS[round(verdicts[-1])] == fault.kind


def test_the_references_hold_a_yawing_nacelle_and_a_whole_stop():
    yawing, stop = map(regression.load_reference, ("production", "stop"))
    assert regression.swap_inputs(yawing)[37][-1] < -0.3  # rad
    assert STATES[round(stop["SupState"].max())] == "emergency stop"
    assert stop["BrakeDem"].max() > 0 and stop["GenSpeed"][-1] < 0.2 * stop["GenSpeed"][0]


@each_reference
def test_the_library_answers_as_it_did_in_openfast(name):
    check_replay(name, PICTURES)


@each_reference
@pytest.mark.parametrize(
    "engine", ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
)
def test_an_engine_follows_the_reference(name, engine):
    check_engine(name, engine, PICTURES)


@each_turbine
def test_the_builtin_engine_has_the_references_statistics(turbine):
    ours = simulate(reference_case(turbine), "builtin")
    theirs = regression.load_reference(turbine)
    for name in ("GenPwr", "GenSpeed"):
        assert ours[name].mean() == pytest.approx(theirs[name].mean(), rel=0.02)
    assert ours["BldPitch1"].mean() == pytest.approx(theirs["BldPitch1"].mean(), abs=0.5)
    for name in ("GenSpeed", "BldPitch1", "RootMyb1", "TwrBsMyt", "PtfmPitch"):
        assert ours[name].std() == pytest.approx(theirs[name].std(), rel=0.15), name


@each_turbine
@pytest.mark.parametrize("gain", ["kp", "ki"])
def test_a_gain_that_is_5_percent_off_fails_with_channel_time_and_picture(turbine, gain, tmp_path):
    value = 1.05 * getattr(reference_case(turbine).control.pitch, gain)
    with pytest.raises(Regression, match=r"PitchDem1 leaves its reference at [\d.]+ s") as failure:
        check_replay(turbine, tmp_path, f"control.pitch.{gain}={value}")
    assert Path(re.search(r"See (.*)", str(failure.value))[1]).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "change", "channel"),
    [
        ("onshore", "diagnosis.0.confirm_time=9", "IbVerdict1"),
        ("production", "control.production.tower_damping=0.042", "PitchDem1"),
        ("learnt", "diagnosis.0.false_alarm_hours=1", "LkVerdict2"),
        ("stop", "supervisor.brake=0.6", "BrakeDem"),
    ],
)
def test_a_small_change_of_a_part_fails(name, change, channel, tmp_path):
    with pytest.raises(Regression, match=channel):
        check_replay(name, tmp_path, change)
