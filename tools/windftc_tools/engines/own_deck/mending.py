"""Settings that published decks have, and that would stop a run or bend the case's wind.

They are set in the run's copy, with a notice.
"""

from windftc.core.errors import notify
from windftc_tools.case.schema import Case
from windftc_tools.environment.wind.files import is_uniform
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import OwnDeck

INDIVIDUAL = 1  # Ptch_Cntrl


def mend(deck: OwnDeck, case: Case) -> None:
    if case.start_azimuth_deg is not None:  # the case asks for it, so it needs no notice
        up = deck.structure.number("AzimB1Up")
        deck.structure.set("Azimuth", (case.start_azimuth_deg + up) % 360)
    reason = case.reason_for_individual_pitch()
    if case.control.python or case.control.serial:
        reason = reason or "your law may give each blade its own demand"
    if reason and deck.servo.number("Ptch_Cntrl") != INDIVIDUAL:
        _set(deck.servo, "Ptch_Cntrl", INDIVIDUAL, reason)
    if deck.main.flag("Linearize"):
        _set(deck.main, "Linearize", False, "OpenFAST cannot linearise with a library")
    if _has_straight_wind(case) and deck.inflow.flag("VelInterpCubic"):
        _set(deck.inflow, "VelInterpCubic", False, "a spline would overshoot the case's wind")
    _mend_origins(deck, case)


def _has_straight_wind(case: Case) -> bool:
    """Whether straight lines join the wind's samples. 3.5's spline makes NaN of a steady field."""
    wind = case.wind
    if case.describes_wind:
        return wind.changes or not wind.is_turbulent
    return wind.file is not None and is_uniform(wind.file)


def _mend_origins(deck: OwnDeck, case: Case) -> None:
    """These inputs shift records of the swap array, and the library cannot see by how much."""
    servo, structure = deck.servo, deck.structure
    origins = (
        (servo, "NacYaw_North", "windftc counts the heading (record 37) from the deck's x axis"),
        (structure, "AzimB1Up", "windftc counts the azimuth (record 60) from straight up"),
    )
    for file, name, reason in origins:
        if not (origin := file.number(name)):
            continue
        if case.control.discon:
            cause = f"{reason}. It is kept for your library, so windftc's own parts misread that."
            notify(str(file.error(name, cause)))
            continue
        _set(file, name, 0, reason)
        if file is structure:
            structure.set("Azimuth", (structure.number("Azimuth") - origin) % 360)


def _set(file: InputFile, name: str, value: int, reason: str) -> None:
    notify(str(file.error(name, f"{reason}, so the run's copy has {value}.")))
    file.set(name, value)
