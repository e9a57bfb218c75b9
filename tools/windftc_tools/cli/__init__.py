"""The `windftc` command. Each subcommand imports what it needs, so that the others start fast."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from windftc import __version__
from windftc.core.errors import WindftcError
from windftc_tools.cli import campaigns, fmea, installation, loads, recordings, runs, tuning
from windftc_tools.system.interrupts import Interrupted, unwind_on_signals

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


for command in (
    runs.run,
    runs.compare,
    campaigns.campaign,
    loads.loads,
    fmea.fmea,
    recordings.replay,
    recordings.calibrate,
    recordings.export,
    tuning.tune,
    runs.deck,
    installation.install,
    installation.lib,
    installation.cases,
    installation.doctor,
    installation.bench,
):
    app.command()(command)


def _after_success(*_: object, **__: object) -> None:
    from windftc_discon.compiled import compile_for_next_time

    compile_for_next_time()


@app.callback(invoke_without_command=True, result_callback=_after_success)
def _options(version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """Fault-tolerant wind-turbine control for OpenFAST."""
    if version:
        print(f"windftc {__version__}")
        raise typer.Exit


def _start_quickly() -> None:
    """Do as discon.c does for the library's Python, which gives the reasons."""
    gc.set_threshold(200_000)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def main() -> None:
    _start_quickly()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # tables have symbols that a terminal may lack
    unwind_on_signals()
    try:
        app()
    except (WindftcError, OSError, Interrupted) as error:
        print(f"windftc: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(128 + error.number if isinstance(error, Interrupted) else 1)
    finally:
        gc.freeze()  # so that Python does not search everything for garbage as it ends
