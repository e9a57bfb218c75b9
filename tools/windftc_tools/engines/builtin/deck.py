"""What the built-in engine takes from a user's deck beside the turbine: its wind, its first state,
and what its ServoDyn tells the library and obeys."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windftc.core.errors import notify
from windftc.core.units import DEGREE, RPM
from windftc_tools.case.schema import Case
from windftc_tools.engines.own_deck.checks import actuator_input
from windftc_tools.engines.own_deck.mending import mend
from windftc_tools.engines.own_deck.wind import check_field
from windftc_tools.environment.wind.files import Wind, as_named, open_bladed
from windftc_tools.formats import uniform_wind
from windftc_tools.formats.bts import WindFile, read_header
from windftc_tools.formats.uniform_wind import UniformWind, read_uniform_wind
from windftc_tools.turbines.deck.approximations import left_out_of_a_run
from windftc_tools.turbines.deck.elastodyn import positive
from windftc_tools.turbines.deck.tables import first_number
from windftc_tools.turbines.deck.unmodelled import (
    INFLOW,
    check_modelled,
    lacks,
    refuse_set,
)
from windftc_tools.turbines.own_deck import (
    BLADED_WIND,
    LIBRARY,
    STEADY_WIND,
    TURBSIM_WIND,
    UNIFORM_WIND,
    OwnDeck,
)

# The swap array's records that hold ServoDyn's settings, with their inputs and units.
SETTINGS = {
    5: ("Ptch_SetPnt", DEGREE),
    6: ("Ptch_Min", DEGREE),
    7: ("Ptch_Max", DEGREE),
    8: ("PtchRate_Min", DEGREE),
    9: ("PtchRate_Max", DEGREE),
    13: ("GenPwr_Dem", 1.0),
    16: ("Gain_OM", 1.0),
    17: ("GenSpd_MinOM", RPM),
    18: ("GenSpd_MaxOM", RPM),
    19: ("GenSpd_Dem", RPM),
    22: ("GenTrq_Dem", 1.0),
    28: ("Ptch_Cntrl", 1.0),
}


def open_deck(case: Case) -> OwnDeck:
    """Return the case's deck, unless the engine cannot run it."""
    deck = OwnDeck(Path(case.turbine))
    check_modelled(deck)
    mend(deck, case)
    if found := actuator_input(deck):
        raise lacks(*found[:2], "pitch actuator of the deck's")
    if not case.describes_wind:
        refuse_set(deck.inflow, INFLOW)
    if deck.servo.number("YCMode") == LIBRARY:
        refuse_set(deck.servo, {"TYCOn": "yaw control that starts late"})
    refuse_set(deck.servo, {"NacYaw_North": "other north than the deck's x axis"})
    if left_out := left_out_of_a_run(deck, case.keeps_deck_wind):
        notify(
            f"{deck.main.path}: the built-in engine leaves out {', '.join(left_out)}. Confirm its "
            "results in OpenFAST."
        )
    return deck


def own_wind(deck: OwnDeck, duration: float) -> tuple[Wind, dict[str, ArrayLike]]:
    """Return the wind that InflowWind's file gives, and the lengths to which its shears refer."""
    inflow = deck.inflow
    kind = inflow.number("WindType")
    if kind == STEADY_WIND:
        table = np.zeros((1, uniform_wind.COLUMNS))
        table[0, uniform_wind.SPEED] = inflow.number("HWindSpeed")
        table[0, uniform_wind.EXPONENT] = inflow.number("PLexp")
        return UniformWind(inflow.path, table), {"wind_height": positive(inflow, "RefHt")}
    if kind == UNIFORM_WIND:
        lengths: dict[str, ArrayLike] = {
            "wind_height": positive(inflow, "RefHt_Uni"),
            "wind_length": positive(inflow, "RefLength"),
        }
        return read_uniform_wind(inflow.file("FileName_Uni")), lengths
    if kind == TURBSIM_WIND:
        return read_header(inflow.file("FileName_BTS")), {}
    if kind == BLADED_WIND:
        return _bladed_wind(deck, duration), {}
    raise lacks(inflow, "WindType", "wind of this type")


def _bladed_wind(deck: OwnDeck, duration: float) -> WindFile:
    """As in InflowWind, the tower's file is read only if TowerFile asks for it."""
    inflow = deck.inflow
    root, with_tower = inflow.path.parent / inflow.text("FileNameRoot"), inflow.flag("TowerFile")
    path = Path(f"{root}.wnd")
    if not path.is_file():
        raise inflow.error("FileNameRoot", f"there is no file {path}.")
    if with_tower and not Path(f"{root}.twr").is_file():
        raise inflow.error("TowerFile", f"there is no file {root}.twr.")
    wind = open_bladed(path, with_tower)
    check_field(as_named(wind, path), deck, duration)
    return wind


def servo_settings(deck: OwnDeck) -> dict[int, float]:
    return {record: unit * deck.servo.number(name) for record, (name, unit) in SETTINGS.items()}


def overrides(deck: OwnDeck, case: Case) -> dict[str, ArrayLike]:
    """Return the engine's inputs that are the same on all our own turbines, but not on decks."""
    number, inflow = deck.structure.number, deck.inflow
    inputs: dict[str, ArrayLike] = {
        "first_azimuth": number("Azimuth") * DEGREE,
        "first_yaw": number("NacYaw") * DEGREE,
        "has_brake": deck.servo.number("HSSBrMode") == LIBRARY,
        "has_yaw_drive": deck.servo.number("YCMode") == LIBRARY and deck.structure.flag("YawDOF"),
    }
    if inflow.number("NWindVel"):
        inputs["mast"] = [first_number(inflow, f"WindV{axis}iList") for axis in "xyz"]
    if not case.describes_wind:
        inputs["wind_direction"] = inflow.number("PropagationDir") * DEGREE
    return inputs
