"""The supervisor in the engines, and on users' decks."""

import re

import pytest

from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.engines.own_deck.supervision import check_supervision
from windftc_tools.formats.input_file import InputFile
from windftc_tools.report.verdict import headline
from windftc_tools.runs.simulation import simulate
from windftc_tools.scoring import summarise
from windftc_tools.turbines.own_deck import OwnDeck

ENGINES = ["builtin", pytest.param("openfast", marks=pytest.mark.openfast)]
STOP = ["supervisor={commands: [{kind: emergency_stop, at: 0.2}]}"]
STOP += ["wind={speed: 4, turbulence: 0}", "duration=1.5"]
BALANCED = "tolerance=[{kind: safe_stop, strategy: balanced}]"


def module(deck, name):
    return InputFile(deck).file(name) if name else deck


@pytest.mark.parametrize(
    ("name", "without"),
    [("HSSBrMode", "brake"), ("YCMode", "yaw_rate_deg_s"), ("YawSpr", "yaw_rate_deg_s")],
)
def test_a_deck_that_would_ignore_the_supervisor_is_refused(name, without, deck, load):
    edit(module(deck, "ServoFile"), **{name: 0})
    with pytest.raises(CaseError, match=f"{name}.*\n.*{without}: 0"):
        check_supervision(OwnDeck(deck), load("supervisor=true"))
    check_supervision(OwnDeck(deck), load(f"supervisor.{without}=0"))


@pytest.mark.parametrize("engine", ENGINES)
def test_the_deck_runs_once_the_advice_is_followed(engine, deck, load):
    edit(deck, ModCoupling=3)
    edit(module(deck, "EDFile"), Method=1, YawDOF=False)
    edit(module(deck, "ServoFile"), HSSBrMode=0, YCMode=0, TYCOn=9999.9)
    with pytest.raises(CaseError) as refusal:
        simulate(load("supervisor=true"), engine)
    advice = re.findall(r"(?m)^(.*), line \d+: (\w+): .* Set it to (\w+)\.$", str(refusal.value))
    assert len(advice) == 6
    for file, name, value in advice:
        edit(deck.with_name(file.rpartition("/")[2]), **{name: value == "True" or int(value)})
    assert not simulate(load("supervisor=true", "duration=0.2"), engine)["HSSBrTq"].any()


@pytest.mark.parametrize(
    ("file", "name", "value"), [("", "ModCoupling", 2), ("EDFile", "Method", 1)]
)
def test_a_brake_that_openfast_aborts_over_is_refused_only_for_it(file, name, value, deck, load):
    edit(module(deck, file), **{name: value})
    with pytest.raises(CaseError, match=f"{name}: OpenFAST allows no brake"):
        export_deck(load(), deck.parent / "out")
    assert len(simulate(load("supervisor=true"), "builtin")["GenPwr"]) > 100


@pytest.mark.parametrize("engine", ENGINES)
def test_the_brake_has_the_decks_rating(engine, deck, load):
    edit(module(deck, "ServoFile"), HSSBrTqF=5000)
    run = simulate(load(*STOP, BALANCED), engine)
    assert run["HSSBrTq"].max() == pytest.approx(5.0, rel=1e-3)


@pytest.mark.parametrize(
    ("rating", "asked", "torque", "notice"),
    [
        (60_000, "true", 60_000, ""),
        (60_000, "{brake: 0.5}", 21_547, ""),
        (5000, "{brake: 0.65}", 5000, "not supervisor.brake's 0.65"),
        (0, "true", 28_011, "the brake has no rating"),
    ],
)
def test_a_case_may_ask_for_less_than_the_rating(deck, load, capsys, rating, asked, torque, notice):
    edit(module(deck, "ServoFile"), HSSBrTqF=rating)
    case = prepare(load(f"supervisor={asked}"), deck.with_name("log")).case
    assert case.supervisor.brake * case.ratings.torque == pytest.approx(torque, abs=1)
    told = capsys.readouterr().err
    assert notice in told and ("HSSBrTqF" in told) == bool(notice)


def test_a_stop_by_itself_is_refused_a_brake_that_the_deck_lacks(deck, load):
    edit(module(deck, "ServoFile"), HSSBrTqF=5000)
    with pytest.raises(CaseError, match=r"HSSBrTqF: .* Add 'supervisor: true'"):
        check_supervision(OwnDeck(deck), load(BALANCED))


@pytest.mark.parametrize("engine", ENGINES)
def test_the_host_obeys_the_contactor_the_brake_and_the_yaw_drive(engine, case_file):
    text = """
duration: 24
wind: {speed: 16, turbulence: 0, direction_deg: 35}
supervisor: {yaw_rate_deg_s: 1}
faults: {kind: grid_loss, start: 12}
"""
    case = load_case(str(case_file(text)))
    run = simulate(case, engine)
    summary = summarise(case, run, engine, "")
    assert summary["safe_stop"] == {"at": 12, "cause": "grid loss"}
    assert [state["state"] for state in summary["supervisor"]][:2] == [
        "production",
        "emergency stop",
    ]
    assert not any(line.is_good for line in headline(summary))
    assert not run.since(12.1)["GenPwr"].any() and run["BrakeDem"].max() > 25
    assert run["RotSpeed"][-1] < 1
    yawed = run["YawRateDem"].sum() * case.time_step
    assert yawed < -2 and run["NacYaw"][-1] == pytest.approx(yawed, abs=0.2)
