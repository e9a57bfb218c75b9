"""The OpenFAST engine."""

from collections.abc import Sequence
from pathlib import Path

from windftc.core.errors import CaseError, WindftcError
from windftc_discon.logfile import SUFFIX
from windftc_tools.case.schema import Case
from windftc_tools.engines.channels import CHANNELS
from windftc_tools.engines.job import Job
from windftc_tools.engines.openfast.deck import write_deck
from windftc_tools.engines.own_deck.releases import (
    check_program,
    explain_abort,
    fit_of,
    openfast_for,
)
from windftc_tools.formats.outb import Series, read_outb, write_outb
from windftc_tools.system.openfast import OUR_RELEASE, Program, openfast_for_our_turbines
from windftc_tools.system.programs import run_program
from windftc_tools.turbines.own_deck import OwnDeck

WHILE_READING = "error during module initialization"  # in OpenFAST's last words


def program_for(case: Case | None) -> Program:
    if case is not None and case.has_own_turbine:
        return openfast_for(OwnDeck(Path(case.turbine)))
    return openfast_for_our_turbines()


def release_for(case: Case) -> str:
    """Return the newest release that can run the case."""
    if case.has_own_turbine:
        return fit_of(OwnDeck(Path(case.turbine))).releases[-1]
    return OUR_RELEASE


def simulate(program: Program, job: Job, folder: Path, log: Path) -> Path:
    deck = OwnDeck(Path(job.case.turbine)) if job.case.has_own_turbine else None
    if deck:
        check_program(deck, program)
    main_file = write_deck(job, folder)
    try:
        run_program([program.path, main_file.name], folder, log, "OpenFAST", job.case.duration)
    except WindftcError as error:
        if deck and WHILE_READING in str(error):
            error.add_note(explain_abort(deck, program))
        raise
    output = folder / "joined.outb"
    series = read_results(main_file, job.case.channels)
    if invalid := [name for name in job.case.channels if name not in series.channels]:
        raise CaseError(
            f"channels: OpenFAST gives no {', '.join(invalid)} for this deck, which lacks the "
            "part, gauge or node. Take it out."
        )
    write_outb(output, series, "OpenFAST's channels, and then windftc's")
    return output


def read_results(main_file: Path, further: Sequence[str] = ()) -> Series:
    """Join OpenFAST's output and the library's channels, which have the same time steps."""
    turbine = _with_our_spelling(read_outb(main_file.with_suffix(".outb")), further)
    controller = read_outb(main_file.with_suffix(SUFFIX))
    if len(turbine["Time"]) != len(controller["Time"]):
        raise WindftcError(
            f"{main_file}: OpenFAST wrote {len(turbine['Time'])} time steps, "
            f"and the library {len(controller['Time'])}."
        )
    theirs = {name.lower() for name in turbine.channels} - {"time"}
    if clash := [name for name in controller.channels if name.lower() in theirs]:
        raise WindftcError(f"{main_file}: the deck has a channel {min(clash)} too. Rename yours.")
    # OpenFAST fills a channel that it does not have with zeros, which scoring would believe.
    valid = {
        name: data for name, data in turbine.channels.items() if turbine.units[name] != "INVALID"
    }
    return Series(valid | controller.channels, turbine.units | controller.units)


def _with_our_spelling(series: Series, further: Sequence[str]) -> Series:
    """OpenFAST takes a channel's name in any letter case, and writes it as the deck has it."""
    ours = {name.lower(): name for name in " ".join([*CHANNELS.values(), *further]).split()}
    names = {name: ours.get(name.lower(), name) for name in series.channels}
    return Series(
        {names[name]: data for name, data in series.channels.items()},
        {names[name]: unit for name, unit in series.units.items()},
    )
