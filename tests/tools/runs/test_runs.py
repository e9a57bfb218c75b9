"""Whole runs through the command line, on the built-in engine."""

import json
import os
import select
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from openfast_io.FAST_output_reader import load_binary_output
from typer.testing import CliRunner

from command import WINDFTC, windftc
from studies.interval_bank import score_run
from windftc.core.errors import WindftcError
from windftc_tools.case.loading import load_case
from windftc_tools.cli import app
from windftc_tools.engines import Engine, choose_engine
from windftc_tools.runs.runner import RESULTS, run_case
from windftc_tools.runs.simulation import simulate

BRIEF = ("duration=10", "wind.turbulence=0")
SHORT = ("baseline", *(f"--set={change}" for change in BRIEF))
BUILTIN = ("--engine", "builtin")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def fake_openfast(tmp_path):
    def write(body, version="5.0.0"):
        path = tmp_path / "fake-openfast"
        path.write_text(f'#!/bin/sh\n[ "$1" = -v ] && echo OpenFAST-v{version} && exit\n{body}\n')
        path.chmod(0o755)
        return path

    return write


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    assert windftc("run", *SHORT, *BUILTIN, "--out", folder).returncode == 0
    return folder


@pytest.fixture
def earlier(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


@pytest.fixture
def bare_path(tmp_path):
    """A PATH with every program but OpenFAST's, and no release installed."""
    (folder := tmp_path / "bin").mkdir()
    for source in (Path(entry) for entry in os.get_exec_path() if Path(entry).is_dir()):
        for program in source.iterdir():
            if program.name not in ("openfast", "turbsim") and not os.path.lexists(
                folder / program.name
            ):
                (folder / program.name).symlink_to(program)
    return {"PATH": folder, "OPENFAST": "", "TURBSIM": "", "XDG_DATA_HOME": folder}


def test_without_openfast_the_default_case_names_every_fault_and_repeats(tmp_path, bare_path):
    result = windftc("run", "pitch_faults", cwd=tmp_path, **bare_path)
    folder = tmp_path / "runs" / "pitch_faults"
    assert "Engine: builtin" in result.stdout
    assert set(contents(folder)) == set(RESULTS) == {path.name for path in folder.iterdir()}
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["format"], summary["engine"]) == (1, "builtin")
    assert summary["false_alarms"] == summary["wrong_isolations"] == {"interval_bank": 0}
    for fault in summary["faults"]:
        found = fault["diagnosis"]["interval_bank"]
        assert fault["start"] < found["detected_at"] < fault["start"] + 20
        assert found["isolated_as"] == fault["kind"]
    assert summary["stats"]["GenPwr"]["mean"] == pytest.approx(5000, rel=0.01)
    page = (folder / "report.html").read_text()
    assert page.index("detected 3 of 3 faults and correctly named 3") < page.index('id="time"')
    assert len(page.encode()) < 5e6

    assert (
        windftc("run", folder / "case.yaml", *BUILTIN, "--out", tmp_path / "again").returncode == 0
    )
    for name in ("case.yaml", "timeseries.outb", "summary.json"):
        assert (tmp_path / "again" / name).read_bytes() == (folder / name).read_bytes()


@pytest.mark.parametrize(("seed", "speed"), [(3, 15), (4, 22)])
def test_other_seeds_blades_and_winds_are_diagnosed_too(seed, speed):
    score = score_run("builtin", [f"wind.speed={speed}", "wind.generator=builtin"], seed)
    kinds = ["high_air_content", "pump_wear", "hydraulic_leakage"]
    assert [fault.isolated_as for fault in score.faults] == kinds
    assert score.false_alarms == score.wrong_isolations == 0


@pytest.mark.parametrize(
    ("speed", "rpm", "pitch"), [(5, 7.455, 0), (8, 8.966, 0), (18, 12.1, 14.47)]
)
def test_steady_wind_gives_openfasts_operating_points(speed, rpm, pitch):
    """The figures are those of the same case in OpenFAST 5.0.0."""
    calm = [f"wind={{speed: {speed}, turbulence: 0, shear: 0}}", "duration=90"]
    series = simulate(load_case("baseline", calm), "builtin").since(60)
    assert series["RotSpeed"].mean() == pytest.approx(rpm, rel=0.01)
    assert series["BldPitch1"].mean() == pytest.approx(pitch, abs=0.15)


def test_users_text_stays_text_and_openfast_io_reads_the_output(tmp_path):
    markup = "<script>alert(1)</script> [bold]{{ 7 * 7 }}"
    folder, name = tmp_path / "a folder", os.fsdecode(b"<b>caf\xe9")  # which is not UTF-8
    (path := tmp_path / f"{name}.yaml").write_text(f"description: '{markup}'")
    windftc("run", path, *SHORT[1:], *BUILTIN, "--out", folder)
    page = (folder / "report.html").read_text()
    assert "&lt;script&gt;alert(1)&lt;/script&gt; [bold]{{ 7 * 7 }}" in page
    assert "&lt;b&gt;caf?" in page
    data, info, _ = load_binary_output(folder / "timeseries.outb")
    units = dict(zip(info["attribute_names"], info["attribute_units"], strict=True))
    assert (len(data), units["GenSpeed"], units["PitchDem1"]) == (801, "rpm", "deg")


def test_a_healthy_run_prints_its_power_speed_and_loads(tmp_path):
    lines = windftc("run", *SHORT, *BUILTIN, "--out", tmp_path).stdout.splitlines()
    summary = json.loads((tmp_path / "summary.json").read_text())
    for words, figure in (
        ("Electrical power", summary["stats"]["GenPwr"]["mean"]),
        ("Generator speed", summary["stats"]["GenSpeed"]["max"]),
        ("Tower base", summary["damage_equivalent_loads"]["TwrBsMyt"]["load"]),
    ):
        assert any(line.startswith(words) and f" {figure:,.0f}" in line for line in lines)


def test_a_second_run_gets_a_folder_of_its_own(tmp_path):
    for _ in range(2):
        windftc("run", *SHORT, *BUILTIN, cwd=tmp_path)
    folders = sorted(path.parent.name for path in tmp_path.glob("runs/*/summary.json"))
    assert folders == ["baseline", "baseline-2"]


def test_a_run_does_not_replace_a_users_own_case_file(tmp_path, case_file):
    path = case_file("duration: 10  # mine")
    result = windftc("run", path, *BUILTIN, "--out", tmp_path)
    assert (result.returncode, path.read_text()) == (1, "duration: 10  # mine")
    assert "Choose another folder" in result.stderr


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("echo the blade struck the tower; exit 1", "the blade struck the tower"),
        ("echo the blade struck the tower; kill -9 $$", "killed by signal 9"),
        ("echo the blade struck the tower", "cannot read the output"),
    ],
)
def test_a_failed_run_keeps_its_log_and_the_earlier_result(earlier, fake_openfast, body, message):
    before = contents(earlier)
    result = windftc("run", *SHORT, "--out", earlier, OPENFAST=fake_openfast(body))
    (log,) = earlier.glob("unfinished-*/run.log")
    assert (result.returncode, contents(earlier)) == (1, before)
    assert message in result.stderr
    assert str(log) in result.stderr
    assert "struck the tower" in log.read_text()


@pytest.mark.parametrize("kill", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_its_log_and_no_process(earlier, fake_openfast, kill):
    """The engine is a silent program under a wrapper script. It holds a pipe open."""
    os.mkfifo(pipe := earlier.with_name("pipe"))
    alive = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    before, fake = contents(earlier), fake_openfast(f"exec 3>'{pipe}'; sleep 99 & echo began; wait")
    process = subprocess.Popen(
        [WINDFTC, "run", *SHORT, "--out", earlier],
        env=os.environ | {"OPENFAST": str(fake)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    log = ""
    while "began" not in log and process.poll() is None:
        time.sleep(0.05)
        log = "".join(path.read_text() for path in earlier.glob("unfinished-*/run.log"))
    process.send_signal(kill)
    status = -kill if kill == signal.SIGKILL else 128 + kill
    assert (process.wait(), contents(earlier)) == (status, before)
    assert select.select([alive], [], [], 60)[0] == [alive]  # the pipe has lost its last writer
    os.close(alive)


def test_a_disk_that_fills_at_the_last_moment_leaves_nothing_that_looks_finished(earlier):
    def simulate_and_fill(job, folder, log):
        log.with_name("summary.json").symlink_to("/dev/full")
        return choose_engine("builtin").simulate(job, folder, log)

    before, engine = contents(earlier), Engine("builtin", "", simulate_and_fill)
    with pytest.raises(OSError, match=f"The disk of {earlier} is full"):
        run_case(load_case("baseline", BRIEF), engine, earlier, "name")
    assert contents(earlier) == before
    assert {path.name for path in earlier.glob("unfinished-*/*")} == {"case.yaml", "run.log"}


def test_a_run_that_outgrows_the_memory_says_what_to_change(tmp_path):
    engine = Engine("builtin", "", lambda *_: bytearray(2**60))
    with pytest.raises(WindftcError, match=r"not enough memory .* Shorten the duration"):
        run_case(load_case("baseline", BRIEF), engine, tmp_path, "name")


def test_a_cases_name_and_description_reach_no_openfast_input(tmp_path, case_file):
    path = case_file('description: "MARK\\n\\"other.so\\" DLL_FileName"', 'MARK "x".yaml')
    assert windftc("deck", path, *SHORT[1:], cwd=tmp_path).returncode == 0
    (deck,) = tmp_path.glob("runs/*")
    assert [name for name, data in contents(deck).items() if b"MARK" in data] == ["case.yaml"]


def test_an_openfast_of_another_version_is_refused_before_the_run(tmp_path, fake_openfast):
    result = windftc("run", *SHORT, cwd=tmp_path, OPENFAST=fake_openfast("", version="3.5.3"))
    assert "is OpenFAST 3.5.3, and the decks need version 5" in result.stderr
    assert "Run 'windftc install openfast 5.0'" in result.stderr
    assert not (tmp_path / "runs").exists()


def test_doctor_says_how_to_get_what_is_missing(bare_path, library):
    result = windftc("doctor", **bare_path)
    assert result.returncode == 0
    assert f"{library} loads and answers" in result.stdout
    assert "openfast was not found. Run 'windftc install openfast'" in result.stdout
    broken = windftc("doctor", CC="no-such-compiler")
    assert broken.returncode == 1
    assert "apt install build-essential" in broken.stdout


def test_every_command_has_its_help():
    overview = windftc("--help").stdout
    for name in (command.callback.__name__ for command in app.registered_commands):
        result = CliRunner().invoke(app, [name, "--help"], catch_exceptions=False)
        assert name in overview and f"{name} [OPTIONS]" in result.output


def test_lib_prints_only_the_path_and_cases_lists_the_names(library):
    assert windftc("lib").stdout == f"{library}\n"
    assert "pitch_faults" in windftc("cases").stdout


@pytest.mark.parametrize("turbine", ["onshore", "jacket", "barge"])
def test_a_deck_names_no_absolute_path_and_replaces_nothing(tmp_path, turbine):
    arguments = ("deck", *SHORT, "--set", f"turbine={turbine}", "--out", tmp_path / "deck")
    assert windftc(*arguments).stdout == f"{tmp_path / 'deck' / turbine}.fst\n"
    inputs = [path for path in tmp_path.rglob("*") if path.suffix in (".dat", ".fst")]
    assert len(inputs) > 15
    assert not [path for path in inputs if '"/' in path.read_text()]
    assert "not empty" in windftc(*arguments).stderr


@pytest.mark.parametrize(
    ("wind", "words"),
    [
        ("schedule: [[0, 10], [2, 8]]", "Wind of 8 to 10 m/s on a schedule, with"),
        ("speed: 12, event: {kind: eog, start: 1}", "An EOG begins at 1 s."),
        ("speed: 12", "Wind of 12 m/s with 0% turbulence"),
    ],
)
def test_the_report_states_the_wind_that_blew(tmp_path, wind, words):
    case = load_case("baseline", ["duration=3", f"wind={{{wind}, turbulence: 0}}"])
    run_case(case, choose_engine("builtin", case), tmp_path, "wind")
    assert words in " ".join((tmp_path / "report.html").read_text().split())
