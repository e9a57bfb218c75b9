"""Checks that the versions which pyproject.toml allows do work, at both ends.

`lowest` takes the oldest Python that we claim, and each dependency at its lower bound. `newest`
takes environment.yml, which has the newest Python that we claim, and the newest dependencies. Each
builds its environment in FOLDER, compiles the controller there, and runs the tests listed below.
"""

import argparse
import fcntl
import os
import re
import subprocess
import tempfile
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import yaml

from windftc_tools.system.conda_forge import CondaForge

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = ("cluster", "formats")
TEST_TOOLS = ("hypothesis", "playwright", "psutil", "pytest")

LOG = "test_a_leak_written_in_any_way_gives_one_alarm_on_its_blade"
# Quick tests, and the dependencies that each puts to work.
TESTS = {
    "test_the_tutorial": "jinja2 matplotlib pyyaml rainflow rich threadpoolctl typer",
    "test_the_example_of_a_turbine": "control scipy",
    "test_the_example_of_load_cases": "matplotlib pandas",
    "test_the_example_of_logs": "numpy pandas",
    "test_every_command_has_its_help": "rich typer",
    "test_every_shipped_case_gives_the_same_demands_and_channels": "cffi mypy setuptools",
    "test_they_match_a_loop_written_out_by_hand": "control",
    "test_a_row_holds_what_a_single_run_of_its_stored_case_gives": "pydantic",
    "test_a_cluster_gives_the_same_table_through_the_death_of_campaign_and_worker": "dask",
    "test_a_deck_names_no_absolute_path_and_replaces_nothing[barge]": "openfast-io",
    "test_a_box_whose_set_would_grow_for_ever_is_refused_and_fails_the_lmi": "clarabel",
    "test_an_output_limit_of_the_mpc_cuts_that_outputs_peak": "daqp",
    "test_a_run_reports_its_round_trips_and_missed_deadlines": "pyserial",
    "test_processes_that_want_one_entry_make_it_once": "filelock",
    "test_a_click_on_a_fault_or_an_alarm_jumps_there": "bokeh",
    f"{LOG}[exported Parquet]": "pyarrow",
    f"{LOG}[.xlsx]": "openpyxl",
    f"{LOG}[MATLAB 7.3 timetable]": "mat-io",
    f"{LOG}[HAWC2]": "weio",
    f"{LOG}[Bladed]": "weio",
}


def name_of(requirement: str) -> str:
    return re.split(r"[\[<>=]", requirement)[0]


def requirements() -> list[str]:
    """List what users install, and what the tests need beside it."""
    optional = PROJECT["optional-dependencies"]
    users = [*PROJECT["dependencies"], *(each for extra in EXTRAS for each in optional[extra])]
    if untried := set(map(name_of, users)) - set(" ".join(TESTS.values()).split()):
        raise SystemExit(f"{__file__}: no test is listed for {', '.join(sorted(untried))}")
    if unbounded := [each for each in users if at_lowest(each) == each]:
        raise SystemExit(f"pyproject.toml: no lower bound for {', '.join(unbounded)}")
    return [*users, *(each for each in optional["dev"] if name_of(each) in TEST_TOOLS)]


def at_lowest(requirement: str) -> str:
    return requirement.replace(">=", "==").removesuffix(".*")


def conda_packages(end: str) -> list[str]:
    claimed = re.findall(r"Python :: (3\.\d+)", " ".join(PROJECT["classifiers"]))
    specs = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    if PROJECT["requires-python"] != f">={claimed[0]}" or f"python={claimed[-1]}" not in specs:
        raise SystemExit("requires-python and environment.yml must match the classifiers' ends")
    return specs if end == "newest" else [f"python={claimed[0]}", "libpython"]


def node_of(test: str) -> str:
    """Find the test's file, so that the list outlasts a move."""
    definition = f"def {test.partition('[')[0]}("
    for file in ROOT.glob("tests/**/test_*.py"):
        if definition in file.read_text():
            return f"{file}::{test}"
    raise SystemExit(f"{__file__}: there is no {test}")


def skipped(results: Path) -> list[str]:
    """Some tests skip if a package does not import, which would hide a false bound."""
    reasons = [each.attrib["message"] for each in ElementTree.parse(results).iter("skipped")]
    return [reason for reason in reasons if "Chromium" not in reason]


def check(end: str, folder: Path) -> None:
    wanted, nodes = requirements(), list(map(node_of, TESTS))
    conda, python, results = folder / "conda", folder / "venv/bin/python", folder / "results.xml"
    variables = os.environ | {
        "PATH": f"{conda / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "WINDFTC_CACHE": str(folder / "cache"),  # so that it compiles with its own mypy
        "WINDFTC_COMPILED": "1",
        "XDG_DATA_HOME": str(folder),
    }

    def run(*command: str | Path) -> None:
        if subprocess.run(command, cwd=ROOT, env=variables).returncode != 0:
            raise SystemExit(f"The check of the {end} versions failed.")

    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        CondaForge(Path(scratch)).create(conda, conda_packages(end))
    run(conda / "bin/python", "-m", "venv", folder / "venv")
    pip = (python, "-m", "pip", "install", "--quiet", "--no-compile")
    run(*pip, *(map(at_lowest, wanted) if end == "lowest" else wanted))
    with (ROOT / "pyproject.toml").open() as turn:  # both ends write the checkout's egg-info
        fcntl.flock(turn, fcntl.LOCK_EX)
        run(*pip, "--no-deps", "--no-build-isolation", "--editable", ".")
    run(
        python,
        "-m",
        "pytest",
        "-pno:cacheprovider",
        "--disable-warnings",
        "--junitxml",
        results,
        *nodes,
    )
    if reasons := skipped(results):
        raise SystemExit("\n".join([f"Tests skipped with the {end} versions:", *reasons]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("end", choices=("lowest", "newest"))
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    check(arguments.end, arguments.folder.resolve())
