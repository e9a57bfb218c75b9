"""The `windftc` command. Each subcommand imports what it needs, so that the others start fast."""

import io
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Column, Table

from windftc import __version__
from windftc.errors import WindftcError
from windftc_tools.interrupts import Interrupted, unwind_on_signals

if TYPE_CHECKING:
    from windftc_tools.case import Case
    from windftc_tools.engines import Engine

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
# Users' text stays text, and a table that goes to a file is not wrapped.
console = Console(
    markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 999
)


class EngineName(StrEnum):
    AUTO = "auto"
    OPENFAST = "openfast"
    BUILTIN = "builtin"


CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A shipped case's name, or a path.")]
EngineOption = Annotated[
    EngineName, typer.Option(case_sensitive=False, help="auto takes OpenFAST when it is found.")
]
Seed = Annotated[int | None, typer.Option(help="Replaces the case's seed.")]
NewFolder = Annotated[
    Path | None, typer.Option(help="A new or empty folder. By default a new one under runs/.")
]
RecordedCase = Annotated[
    str | None, typer.Option(help="Gives the diagnosers and the hardware. A run has its own.")
]
MapFile = Annotated[
    Path | None, typer.Option("--map", help="A file that names the columns and their units.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY.PATH=VALUE", help="Replaces a key. May be repeated."),
]


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """Fault-tolerant wind-turbine control for OpenFAST."""
    if version:
        print(f"windftc {__version__}")
        raise typer.Exit


@app.command()
def run(
    case: CaseName = "pitch_faults",
    engine: EngineOption = EngineName.AUTO,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="The run's folder. By default a new one under runs/.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Run a case, score it and write its report."""
    from windftc_tools.report.verdict import diagnosis_rows, headline
    from windftc_tools.run import new_folder, run_case

    settings, name = _load(case, seed, overrides), Path(case).stem
    chosen = _announce(engine, settings)
    folder = out or new_folder(Path("runs"), name)
    summary = run_case(settings, chosen, folder, name)
    if rows := diagnosis_rows(summary):
        _print_table([list(rows[0]), *(list(row.values()) for row in rows)])
    for line in headline(summary):
        print(line.text)
    print(f"Report: {folder / 'report.html'}")


@app.command()
def compare(
    items: Annotated[
        list[str],
        typer.Argument(metavar="CASE | RUN...", help="One case, or finished runs' folders."),
    ],
    law: Annotated[
        list[str] | None,
        typer.Option(
            help="baseline, sta, chattering, mpc, joint_mpc, ipc, hysteresis or own. Join "
            "them with +, and end with :published for that preset. May be repeated."
        ),
    ] = None,
    vary: Annotated[
        str | None, typer.Option(metavar="KEY.PATH=A,B", help="Runs the case for each value.")
    ] = None,
    engine: EngineOption = EngineName.AUTO,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="The comparison's folder. By default a new one under runs/.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Compare laws or runs on identical wind and waves, in one table and overlaid plots."""
    from windftc_tools import compare as comparing
    from windftc_tools.report import render_comparison
    from windftc_tools.run import new_folder, run_case

    if all(map(comparing.is_run_folder, items)):
        if law or vary or overrides or seed is not None:
            raise WindftcError("finished runs cannot be changed. Name a case to run it again.")
        runs = [comparing.load_run(Path(item), item) for item in items]
        engines = {run.label: run.summary["engine"] for run in runs}
        comparing.check_comparable({run.label: run.case for run in runs}, engines)
        folder = out or new_folder(Path("runs"), "comparison")
    elif len(items) > 1:
        stray = next(item for item in items if not comparing.is_run_folder(item))
        raise WindftcError(f"{stray}: this is not the folder of a finished run.")
    else:
        variants = comparing.plan_variants(items[0], _changes(seed, overrides), law or [], vary)
        comparing.check_comparable(variants, dict.fromkeys(variants, engine))
        chosen, runs = _announce(engine, next(iter(variants.values()))), []
        folder = out or new_folder(Path("runs"), f"{Path(items[0]).stem}-comparison")
        for number, (label, case) in enumerate(variants.items(), start=1):
            print(f"Run {number} of {len(variants)}: {label}", flush=True)
            run_case(case, chosen, place := folder / comparing.folder_name(number, label), label)
            runs.append(comparing.load_run(place, label))
    _print_table(comparing.comparison_table(runs))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "comparison.html").write_text(render_comparison(runs), encoding="utf-8")
    print(f"Report: {folder / 'comparison.html'}")


@app.command()
def campaign(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The campaign file.")],
    engine: EngineOption = EngineName.AUTO,
    out: Annotated[
        Path | None, typer.Option(help="The campaign's folder. By default runs/NAME-campaign.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Runs at a time on this machine. By default one per core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Runs on this Dask cluster instead.")
    ] = None,
) -> None:
    """Run a grid of cases and seeds, for one table and one report. Run it again to resume."""
    from windftc_tools.campaign.conduct import conduct
    from windftc_tools.campaign.grid import load_grid
    from windftc_tools.campaign.store import REPORT, TABLE
    from windftc_tools.report.campaign import headline

    grid = load_grid(file)
    results = conduct(grid, _announce(engine, grid.most_limited_case), out, workers, scheduler)
    failed = sum(1 for _ in results.failures())
    print(headline(grid.runs, failed).text)
    print(f"Table: {results.store.folder / TABLE}")
    print(f"Report: {results.store.folder / REPORT}")
    if failed:
        raise typer.Exit(1)


@app.command()
def replay(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An .outb, .out or CSV file, or a run's folder.")
    ],
    case: RecordedCase = None,
    channel_map: MapFile = None,
    out: NewFolder = None,
    overrides: Overrides = None,
) -> None:
    """Run a case's diagnosers over recorded data."""
    from windftc_tools.replay.conduct import ALARMS, REPORT, load_player, replay_into
    from windftc_tools.report.replay import alarm_table, headline
    from windftc_tools.run import new_folder

    player = load_player(file, case, overrides or [], channel_map)
    print(f"Recording: {player.clock.rows:,} rows in steps of {player.clock.step:g} s", flush=True)
    folder = out or new_folder(Path("runs"), f"{file.resolve().stem}-replay")
    try:
        findings = replay_into(folder, player)
    except BaseException:
        if out is None:
            shutil.rmtree(folder)
        raise
    if findings.shown:
        _print_table(alarm_table(findings))
    if findings.changes > len(findings.shown):
        print(f"... and {findings.changes - len(findings.shown):,} more in {folder / ALARMS}")
    for line in headline(player, findings):
        print(line.text)
    print(f"Report: {folder / REPORT}")


@app.command()
def calibrate(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Healthy runs' folders, or recordings.")
    ],
    case: RecordedCase = None,
    channel_map: MapFile = None,
    out: Annotated[Path, typer.Option(help="A new case file.")] = Path("calibrated.yaml"),
    overrides: Overrides = None,
) -> None:
    """Fit the zonotope diagnoser to healthy data, and write the case with the result in it."""
    from windftc_tools.calibrate import calibrated_case, calibration_table

    if out.exists() or not out.parent.is_dir():
        cause = "this file exists" if out.exists() else "its folder does not exist"
        raise WindftcError(f"{out}: {cause}. Choose another with --out.")
    calibrated = calibrated_case(files, case, overrides or [], channel_map)
    calibrated.save(out)
    _print_table(calibration_table(calibrated))
    print(f"Case: {out}")


@app.command()
def deck(
    case: CaseName = "pitch_faults",
    seed: Seed = None,
    out: NewFolder = None,
    overrides: Overrides = None,
) -> None:
    """Write a movable deck that plain `openfast` runs, with the library and the wind in it."""
    from windftc_tools.engines.openfast.deck import export_deck
    from windftc_tools.run import new_folder

    settings = _load(case, seed, overrides)
    print(export_deck(settings, out or new_folder(Path("runs"), f"{Path(case).stem}-deck")))


@app.command()
def lib() -> None:
    """Print the DISCON library's path, building it if needed."""
    from windftc_discon.build import library_path

    print(library_path())


@app.command()
def cases() -> None:
    """List the shipped cases."""
    from windftc_tools.case import load_case, shipped_cases

    for name, path in shipped_cases().items():
        print(f"{name:<30}{load_case(str(path)).description}")


@app.command()
def doctor() -> None:
    """Say what was found, and how to get what is missing."""
    from windftc_tools.doctor import examine

    findings = examine()
    for finding in findings:
        print(f"{'ok' if finding.found else 'missing':<9}{finding.subject:<16}{finding.detail}")
    if any(finding.required and not finding.found for finding in findings):
        raise typer.Exit(1)


@app.command()
def bench(
    openfast: Annotated[bool, typer.Option(help="Time OpenFAST too, when it is found.")] = True,
    long: Annotated[bool, typer.Option(help="Follow the memory over ten million steps.")] = False,
) -> None:
    """Measure the library's cost per call, and the engines' speed."""
    from windftc_tools.bench import benchmark
    from windftc_tools.programs import find_program

    for line in benchmark(openfast and find_program("openfast") is not None, long):
        print(line, flush=True)


def _load(name: str, seed: int | None, overrides: list[str] | None) -> "Case":
    from windftc_tools.case import load_case

    return load_case(name, _changes(seed, overrides))


def _changes(seed: int | None, overrides: list[str] | None) -> list[str]:
    return [*(overrides or []), *([] if seed is None else [f"seed={seed}"])]


def _announce(name: EngineName, case: "Case") -> "Engine":
    from windftc_tools.engines import choose_engine

    engine = choose_engine(name, case)
    fell_back = name == EngineName.AUTO and engine.name == "builtin" and case.turbine != "benchmark"
    why = " (OpenFAST was not found; see 'windftc doctor')" if fell_back else ""
    print(f"Engine: {engine.name} {engine.version}{why}", flush=True)
    return engine


def _print_table(rows: list[list[str]]) -> None:
    table = Table(*(Column(title, overflow="fold") for title in rows[0]), box=None, pad_edge=False)
    for row in rows[1:]:
        table.add_row(*row)
    console.print(table)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # tables have symbols that a terminal may lack
    unwind_on_signals()
    try:
        app()
    except (WindftcError, OSError, Interrupted) as error:
        print(f"windftc: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(128 + error.number if isinstance(error, Interrupted) else 1)
