"""Reads a user's OpenFAST deck, of release 3.5, 4 or 5, into the `Model` that our turbines have.

Reading refuses only what has no such description. A floater or a BeamDyn deck is read, since its
rotor and modes serve for tuning. `unmodelled.py` lists what keeps the built-in engine from a run.
"""

from pathlib import Path

from windftc.core.errors import notify
from windftc_tools.turbines.deck import aerodyn, elastodyn
from windftc_tools.turbines.model import Figures, Model
from windftc_tools.turbines.own_deck import AERODYN, BEAMDYN, OwnDeck, require

REMEMBERED = 8  # models, whose rotor tables then stay in memory

_models: dict[str, Model] = {}


def read_model(path: Path, quiet: bool = False) -> Model:
    """Read the deck as it is now. The same contents give the same object."""
    deck = OwnDeck(path.expanduser().absolute())
    require(deck.structure, "NumBl", [3], "windftc's model has three blades")
    require(deck.main, "CompAero", [AERODYN], "windftc's model needs AeroDyn's blade and airfoils")
    require(deck.main, "MHK", [0], "windftc's model is of a turbine in air")
    parts, blade_structure = elastodyn.read_structure(deck)
    rotor = aerodyn.read_rotor(deck, parts["rotor"]["hub_radius"])
    parts["tower"] |= aerodyn.tower_in_wind(deck)
    figures = elastodyn.checked(
        Figures, parts | {"air": rotor.air, "airfoils": rotor.airfoils}, deck
    )
    model = Model(figures, rotor.sections, blade_structure, rotor.polars, deck.main.path)
    key = f"{model.deck} {model.rotor_digest} {figures!r} {blade_structure.tobytes()!r}"
    if deck.main.number("CompElast") == BEAMDYN and not quiet:
        notify(
            f"{path}: the blades are BeamDyn's. windftc's model takes their mass and modes from "
            "ElastoDyn's blade file instead, so they do not twist under load."
        )
    if key not in _models:
        if len(_models) == REMEMBERED:
            del _models[next(iter(_models))]
        _models[key] = model
    return _models[key]
