"""Checks that a TurbSim wind covers a user's turbine and the whole run.

OpenFAST finds a wind too short or too small only when the rotor leaves it. If the file has tower
points it does not even stop, and gives the blades the tower's wind.
"""

import math

from windftc.core.errors import CaseError
from windftc_tools.case.schema import Case
from windftc_tools.environment.wind.files import as_named, open_wind
from windftc_tools.formats.bts import WindFile, check_velocities, read_header, tell_if_repeated
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import AERODYN, TURBSIM_WIND, OwnDeck


def check_wind(deck: OwnDeck, case: Case) -> None:
    """A wind that windftc makes is sized for the deck, and needs no check."""
    own = case.wind.file
    if not own and (case.describes_wind or deck.inflow.number("WindType") != TURBSIM_WIND):
        return
    wind = open_wind(own) if own else read_header(deck.inflow.file("FileName_BTS"))
    if not isinstance(wind, WindFile):
        return
    check_velocities(wind)
    wind = as_named(wind, own)
    check_field(wind, deck, case.duration)
    _check_tower(wind, deck)


def check_field(wind: WindFile, deck: OwnDeck, duration: float) -> None:
    _check_rotor(wind, deck)
    usable = wind.duration - wind.lead(abs(deck.structure.number("OverHang")))
    if not wind.periodic and usable < duration:
        raise CaseError(f"{wind.path}: the wind lasts {usable:.1f} s, and the case {duration:g} s.")
    tell_if_repeated(wind, duration)


def _check_rotor(wind: WindFile, deck: OwnDeck) -> None:
    number, hub = deck.structure.number, deck.hub_height
    cone, tilt = (math.radians(number(name)) for name in ("PreCone(1)", "ShftTilt"))
    length = number("TipRad")
    radius = length * math.cos(cone)
    bottom, top = hub - length * math.cos(tilt + cone), hub + length * math.cos(tilt - cone)
    if wind.half_width < radius or wind.bottom > bottom or wind.top < top:
        raise CaseError(
            f"{wind.path}: the grid is {2 * wind.half_width:.1f} m wide from {wind.bottom:.1f} to "
            f"{wind.top:.1f} m high, and the rotor {2 * radius:.1f} m wide from {bottom:.1f} to "
            f"{top:.1f} m. Make a larger grid."
        )


def _check_tower(wind: WindFile, deck: OwnDeck) -> None:
    if wind.tower_points or deck.main.number("CompAero") != AERODYN:
        return
    aero = InputFile(deck.main.file("AeroFile"))
    used = [name for name in ("TwrPotent", "TwrShadow") if aero.number(name)]
    used += ["TwrAero"] * aero.flag("TwrAero")
    if used and wind.bottom > (foot := aero.first_in_table("NumTwrNds")):
        raise aero.error(
            used[0],
            f"OpenFAST then needs the wind along the tower from {foot:g} m up, and {wind.path} has "
            f"none below {wind.bottom:.1f} m. Make it with WrADTWR set to True in TurbSim.",
        )
