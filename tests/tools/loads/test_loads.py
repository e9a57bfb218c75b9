"""A load set's folder, and a small set from end to end."""

import json

import pandas as pd
import pytest

from made_up_loads import TWO_BINS, summary
from windftc.core.errors import WindftcError
from windftc_tools.campaign.task import Failure
from windftc_tools.case.loading import load_case
from windftc_tools.engines import Engine, choose_engine
from windftc_tools.loads import runner
from windftc_tools.loads.report import headline
from windftc_tools.loads.runner import run_loads
from windftc_tools.runs.simulation import simulate

OURS, THEIRS = Engine("builtin", "1", None), Engine("openfast", "5", None)


@pytest.fixture
def checked(monkeypatch, tmp_path):
    """Make up each run in place of an engine, and give the engines whose decks were checked."""

    def finish(runs, store, dispatcher, label):
        for run in runs:
            peak = 100 + run.case.wind.speed + (store.software.engine == "openfast")
            fails = label(run) == "a: DLC 1.3, 11 m/s, yaw error 10°, seed 111002"
            if not store.summary_path(run.key, run.case.seed).exists():
                store.keep(run, Failure("It blew up.") if fails else summary(peak))

    engines = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "finish_runs", finish)
    monkeypatch.setattr(runner, "check_decks", lambda path, cases, engine: engines.append(engine))
    monkeypatch.setattr(runner, "render_loads", lambda results: "a page")
    return engines


def is_finished(folder):
    return json.loads((folder / "campaign.json").read_text())["finished"]


def test_each_controller_gets_its_own_runs_and_confirmations(plan_of, checked, tmp_path):
    plan = plan_of(f"dlcs: 1.3\nseeds: 2\ncontrollers: {{a: , b: {{law: ipc}}}}\n{TWO_BINS}")
    results = run_loads(plan, OURS, None, 1, None, THEIRS)
    folder = tmp_path / "runs" / "set-loads"
    assert is_finished(folder) and is_finished(folder / "openfast") and checked == [OURS, THEIRS]
    for name, found in results.controllers.items():
        assert [run.entry.controller for run in found.outcomes] == [name] * 12
        assert {abs(results.in_openfast(each)) for each in found.extremes.values()} == {114}
    assert (results.confirmed_by.engine, len(results.confirmations)) == ("openfast", 2)
    (failure,) = results.failures
    assert (failure.seed, failure.log.read_text()) == (111002, "It blew up.\n\n")


@pytest.mark.parametrize("text", ["{", "[]", "{}", json.dumps(summary(extremes={}))], ids=len)
def test_a_damaged_summary_is_named_and_leaves_the_set_unfinished(plan_of, checked, tmp_path, text):
    plan = plan_of("dlcs: 4.1")
    del plan.entries[1:]
    run_loads(plan, OURS, out := tmp_path / "out", 1, None)
    next(out.glob("cases/*/seed-*.json")).write_text(text)
    with pytest.raises(WindftcError, match=r"104001\.json: this run's summary is damaged") as error:
        run_loads(plan, OURS, out, 1, None)
    assert "Finished runs are kept" in error.value.__notes__[0] and not is_finished(out)
    assert (out / "earlier" / "report.html").read_text() == "a page"


def test_a_load_set_runs_resumes_and_names_a_run_that_repeats(plan_of, tmp_path, capfd):
    plan = plan_of("description: <b>\ndlcs: [2.3]\ncontrollers: {'=a': }")
    plan.entries[:] = plan.entries[16:18]
    results = run_loads(plan, choose_engine("builtin"), tmp_path / "out", 1, None)
    assert headline(results).is_good
    table = pd.read_csv(tmp_path / "out" / "extremes.csv").set_index(["section", "load", "extreme"])
    row = table.sort_index().loc["Tower base", "resultant", "max"]
    again = simulate(load_case(str(tmp_path / "out/cases" / row["case"] / "case.yaml")), "builtin")
    moments = again.since(30)["TwrBsMyt"] + 1j * again.since(30)["TwrBsMxt"]
    peak = moments[abs(moments).argmax()]
    assert row["design"] == pytest.approx(1.1 * abs(peak))
    assert row["with_sideways"] == pytest.approx(1.1 * peak.imag)
    assert row["controller"] == "'=a"
    assert "&lt;b&gt;" in (tmp_path / "out" / "report.html").read_text()

    met = pd.read_csv(tmp_path / "out" / "table.csv")["event_azimuth_deg"]
    assert (met[1] - met[0]) % 360 == pytest.approx(90, abs=1)

    capfd.readouterr()
    run_loads(plan, choose_engine("builtin"), tmp_path / "out", 1, None)
    assert "Finished before: 2." in capfd.readouterr().err
    assert (tmp_path / "out" / "earlier" / "extremes.csv").exists()


@pytest.mark.openfast
def test_the_driving_run_is_confirmed_in_openfast(plan_of, tmp_path):
    plan = plan_of("dlcs: [2.3]")
    plan.entries[:] = plan.entries[16:17]
    engines = choose_engine("builtin"), choose_engine("openfast")
    results = run_loads(plan, engines[0], tmp_path / "out", 1, None, engines[1])
    assert [run.summary["engine"] for run in results.confirmations.values()] == ["openfast"]
    rows = pd.read_csv(tmp_path / "out" / "extremes.csv").query("load == 'resultant'")
    assert rows["run_peak"].to_numpy() == pytest.approx(rows["openfast_peak"].to_numpy(), rel=0.15)
    assert (rows["run_peak"] != rows["openfast_peak"]).all()
