"""The `windftc` command. Each subcommand imports what it needs, so that the others start fast."""

import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Table

from windftc import __version__
from windftc.errors import WindftcError

if TYPE_CHECKING:
    from windftc_tools.case import Case

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
console = Console(markup=False, highlight=False, emoji=False)  # users' text stays text


class EngineName(StrEnum):
    AUTO = "auto"
    OPENFAST = "openfast"
    BUILTIN = "builtin"


CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A shipped case's name, or a path.")]
Seed = Annotated[int | None, typer.Option(help="Replaces the case's seed.")]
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
    engine: Annotated[
        EngineName, typer.Option(case_sensitive=False, help="auto takes OpenFAST when it is found.")
    ] = EngineName.AUTO,
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="The run's folder. By default a new one under runs/.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Run a case, score it and write its report."""
    from windftc_tools.engines import choose_engine
    from windftc_tools.report.verdict import diagnosis_rows, headline
    from windftc_tools.run import new_folder, run_case

    settings, name = _load(case, seed, overrides), Path(case).stem
    chosen = choose_engine(engine)
    fell_back = engine == EngineName.AUTO and chosen.name == "builtin"
    why = " (OpenFAST was not found; see 'windftc doctor')" if fell_back else ""
    print(f"Engine: {chosen.name} {chosen.version}{why}", flush=True)
    folder = out or new_folder(Path("runs"), name)
    summary = run_case(settings, chosen, folder, name)
    if rows := diagnosis_rows(summary):
        table = Table(*rows[0], box=None, pad_edge=False)
        for row in rows:
            table.add_row(*row.values())
        console.print(table)
    for line in headline(summary):
        print(line.text)
    print(f"Report: {folder / 'report.html'}")


@app.command()
def deck(
    case: CaseName = "pitch_faults",
    seed: Seed = None,
    out: Annotated[
        Path | None, typer.Option(help="A new or empty folder. By default a new one under runs/.")
    ] = None,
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
        print(f"{name:<20}{load_case(str(path)).description}")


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
) -> None:
    """Measure the library's cost per call, and the engines' speed."""
    from windftc_tools.bench import benchmark
    from windftc_tools.programs import find_program

    for line in benchmark(openfast and find_program("openfast") is not None):
        print(line, flush=True)


def _load(name: str, seed: int | None, overrides: list[str] | None) -> "Case":
    from windftc_tools.case import load_case

    return load_case(name, [*(overrides or []), *([] if seed is None else [f"seed={seed}"])])


def main() -> None:
    # A polite kill unwinds like Ctrl-C, so that the engine's process ends too.
    for kill in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(kill) != signal.SIG_IGN:
            signal.signal(kill, _interrupt)
    try:
        app()
    except (WindftcError, OSError, Interrupted) as error:
        print(f"windftc: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(128 + error.number if isinstance(error, Interrupted) else 1)


class Interrupted(BaseException):
    def __init__(self, number: int) -> None:
        super().__init__(f"interrupted by {signal.Signals(number).name}.")
        self.number = number


def _interrupt(number: int, _: object) -> None:
    raise Interrupted(number)
