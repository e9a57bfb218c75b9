"""The options and the output that the commands share."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Column, Table

from windftc.core.errors import CaseError

if TYPE_CHECKING:
    from windftc_tools.case.schema import Case
    from windftc_tools.engines import Engine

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


def load_changed_case(name: str, seed: int | None, overrides: list[str] | None) -> "Case":
    from windftc_tools.case.loading import load_case

    return load_case(name, changes_for(seed, overrides))


def changes_for(seed: int | None, overrides: list[str] | None) -> list[str]:
    return [*(overrides or []), *([] if seed is None else [f"seed={seed}"])]


def announce_engine(name: EngineName, case: "Case") -> "Engine":
    from windftc_tools.engines import choose_engine

    engine = choose_engine(name, case)
    fell_back = (
        name == EngineName.AUTO and engine.name == "builtin" and "openfast" in case.traits.engines
    )
    why = f" ({_lack_of_openfast(case)})" if fell_back else ""
    print(f"Engine: {engine.name} {engine.version}{why}", flush=True)
    return engine


def _lack_of_openfast(case: "Case") -> str:
    from windftc_tools.engines.openfast import release_for
    from windftc_tools.system.programs import install_command

    try:
        release = release_for(case)
    except CaseError:  # the built-in engine may read the deck all the same
        return "no release of OpenFAST reads this deck; '--engine openfast' says why"
    return f"OpenFAST {release} was not found; '{install_command(release)}' brings it"


def print_table(rows: list[list[str]]) -> None:
    table = Table(*(Column(title, overflow="fold") for title in rows[0]), box=None, pad_edge=False)
    for row in rows[1:]:
        table.add_row(*row)
    console.print(table)
