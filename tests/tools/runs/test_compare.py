import json

import pytest

from command import windftc
from windftc.core.errors import WindftcError
from windftc_tools.runs.compare import plan_comparison

SHORT = (
    "baseline",
    "--engine",
    "builtin",
    "--set",
    "duration=20",
    "--set",
    "wind.generator=builtin",
)


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("comparison")
    laws = ("--law", "baseline", "--law", "mpc+ipc:published")
    return folder, windftc("compare", *SHORT, *laws, "--out", folder)


def test_laws_run_on_one_wind_and_give_one_table_and_one_page(compared):
    folder, result = compared
    first, second = (json.loads(p.read_text()) for p in sorted(folder.glob("*/summary.json")))
    assert first["stats"]["Wind1VelX"] == second["stats"]["Wind1VelX"]
    change = second["indices"]["Jw1"] / first["indices"]["Jw1"] - 1
    cell = f"{second['indices']['Jw1']:.5g} ({change:+.0%})"
    page = (folder / "comparison.html").read_text()
    assert cell in result.stdout
    assert cell in page
    assert "Detected" not in result.stdout and "No diagnoser" not in result.stdout


def test_finished_runs_give_the_same_table_unless_their_wind_differs(compared, tmp_path):
    folder, result = compared
    runs = sorted(path.parent for path in folder.glob("*/summary.json"))
    again = windftc("compare", *runs, "--out", tmp_path / "again")
    assert again.stdout.splitlines()[1].split() in [
        row.split() for row in result.stdout.splitlines()
    ]
    windftc("run", *SHORT, "--seed", 2, "--out", tmp_path / "other")
    assert "differ in seed" in windftc("compare", runs[0], tmp_path / "other", cwd=tmp_path).stderr


def test_case_files_and_a_finished_run_are_compared_with_their_detection(case_file, tmp_path):
    stuck = "duration: 12\nwind: {generator: builtin, grid_points: 9}\n"
    stuck += "faults: [{kind: pitch_runaway, blade: 2, start: 8}]\n"
    watched, plain = case_file(stuck + "diagnosis: deviation", "a.yaml"), case_file(stuck, "b.yaml")
    result = windftc("compare", watched, plain, "--engine", "builtin", "--out", tmp_path / "both")
    (fault,) = json.loads((tmp_path / "both/1-a/summary.json").read_text())["faults"]
    delay = fault["diagnosis"]["deviation"]["time_to_detect"]
    rows = [" ".join(line.split()) for line in result.stdout.splitlines()]
    about = "pitch runaway blade 2 from 8 s"
    assert any(row.startswith(f"{about} a deviation after {delay:.2f} s") for row in rows)
    assert f"{about} b none – – – –" in rows
    assert "a: deviation detected 1 of 1 fault" in result.stdout

    mixed = windftc("compare", "both/1-a", plain, cwd=tmp_path)
    assert "Engine: builtin" in mixed.stdout and "Run 1 of 1: b" in mixed.stdout
    assert "both/1-a: deviation detected 1 of 1 fault" in mixed.stdout


def test_cases_of_one_name_keep_their_paths_and_a_bare_folder_is_refused(tmp_path):
    paths = [tmp_path / folder / "case.yaml" for folder in "ab"]
    for path in paths:
        path.parent.mkdir()
        path.write_text("duration: 20")
    planned = plan_comparison(list(map(str, paths)), [], ["baseline", "sta"], None)
    assert list(planned) == [f"{path} {law}" for path in paths for law in ("baseline", "sta")]
    with pytest.raises(WindftcError, match="not the folder of a finished run"):
        plan_comparison([str(paths[0]), str(tmp_path)], [], [], None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--law", "baseline", "--law", "mcp"], "no law 'mcp'"),
        (["--law", "baseline", "--law", "sta+mpc"], "two of these set control.pitch"),
        (["--law", "sta"], "only one run"),
        (["--vary", "wind.speed=12,18"], "differ in wind"),
        (["--vary", "ratings.efficiency=0.944,0.98"], "differ in ratings"),
    ],
)
def test_an_unfair_or_unclear_comparison_is_refused_before_any_run(tmp_path, arguments, message):
    assert message in windftc("compare", *SHORT, *arguments, cwd=tmp_path).stderr
    assert not any(tmp_path.iterdir())
