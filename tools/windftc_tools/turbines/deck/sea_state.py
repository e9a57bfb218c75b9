"""Finds a deck's sea, which is in SeaState's file from release 4 on, and in HydroDyn's before."""

from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import OwnDeck


def sea_file(deck: OwnDeck) -> InputFile:
    return InputFile(deck.main.file("SeaStFile" if "SeaStFile" in deck.main else "HydroFile"))


def sea_value(deck: OwnDeck, name: str) -> float:
    """Return the water's depth, density or level. The sea's file holds over the main file."""
    general = deck.main.number(name)
    if deck.main.number("CompHydro") and name in (file := sea_file(deck)):
        return file.number(name, default=general)
    return general
