"""The four files of a deck that windftc needs to know."""

import math
from pathlib import Path
from typing import Any

from windftc.core.errors import CaseError, notify
from windftc.core.settings import Ratings
from windftc_tools.formats.input_file import InputFile

# An input that each release added to the main file, newest first.
RELEASES = {"NRotors": 5, "CompSeaSt": 4, "MHK": 3}
TRIAL_RUN = 30.0  # s; a shorter TMax is usually left from a test that the deck loads
SHORTEST_STEP = 0.001  # s, of a case's time_step

BEAMDYN = 2  # CompElast
AERODYN = 2  # CompAero
MOORDYN = 3  # CompMooring
NO_BRAKE = 0  # HSSBrMode
LIBRARY = 5  # ServoDyn's mode for what the library controls
STEADY_WIND, UNIFORM_WIND, TURBSIM_WIND, BLADED_WIND = 1, 2, 3, 4  # InflowWind's WindType

# Keys of a case, and the input that states the same: its file, its name, and a factor.
STATED_TWICE = {
    ("ratings", "efficiency"): ("servo", "GenEff", 0.01),
    ("drivetrain", "gear_ratio"): ("structure", "GBRatio", 1.0),
    ("drivetrain", "rotor_radius"): ("structure", "TipRad", 1.0),
}


class OwnDeck:
    """A deck with one rotor on ElastoDyn, InflowWind and ServoDyn.

    `release` is 3, 4 or 5, by the main file. Whether a program can run the deck is another matter.
    """

    def __init__(self, path: Path) -> None:
        self.main = main = InputFile(path)
        self.release = _release_of(main)
        if "NRotors" in main:
            require(main, "NRotors", [1], "windftc runs one rotor")
        require(main, "CompElast", [1, 2], "windftc needs ElastoDyn")
        require(main, "CompInflow", [1], "windftc needs InflowWind")
        require(main, "CompServo", [1], "the library runs in ServoDyn")
        self.structure = InputFile(main.file("EDFile"))
        self.servo = InputFile(main.file("ServoFile"))
        self.inflow = InputFile(main.file("InflowFile"))

    @property
    def servo_step(self) -> float:
        return self.servo.number("DT", default=self.main.number("DT"))

    @property
    def hub_height(self) -> float:
        number = self.structure.number
        rise = number("OverHang") * math.sin(math.radians(number("ShftTilt")))
        return number("TowerHt") + number("Twr2Shft") + rise

    @property
    def heading_deg(self) -> float:
        """Where the nacelle points at the start, anticlockwise from the x axis."""
        return self.structure.number("NacYaw") + self.structure.number("PtfmYaw")

    @property
    def floats(self) -> bool:
        """Whether the platform is moored, or is free without a substructure to hold it."""
        is_free = any(self.structure.flag(f"Ptfm{way}DOF") for way in ("Sw", "Hv", "R"))
        return self.main.number("CompMooring") > 0 or (is_free and not self.main.number("CompSub"))

    def brake_share(self, ratings: Ratings) -> float:
        """Return the brake's rating as a multiple of the rated torque, or 0 if it has none."""
        return round(max(self.servo.number("HSSBrTqF"), 0.0) / ratings.torque, 6)

    def stated(self, block: str, key: str) -> float:
        module, name, factor = STATED_TWICE[block, key]
        file: InputFile = getattr(self, module)
        return round(factor * file.number(name), 12)


def fill_from_deck(data: dict[str, Any]) -> None:
    """Give the unchecked keys of a case the deck's values for defaults.

    A saved case has them all, so it can be read without its deck.
    """
    blocks = {block: data.get(block) or {} for block, _ in STATED_TWICE}
    lacking = [
        (b, k) for b, k in STATED_TWICE if isinstance(blocks[b], dict) and k not in blocks[b]
    ]
    if not lacking and {"duration", "time_step"} <= data.keys():
        return
    deck = OwnDeck(Path(data["turbine"]).expanduser().absolute())
    if "duration" not in data:
        data["duration"] = _duration(deck)
    if "time_step" not in data:
        data["time_step"] = _time_step(deck)
    for block, key in lacking:
        blocks[block][key] = deck.stated(block, key)
    data |= blocks


def _duration(deck: OwnDeck) -> float:
    duration = deck.main.number("TMax")
    if 0 < duration < TRIAL_RUN:
        cause = f"the run lasts only {duration:g} s. For a longer one, give the case a duration."
        notify(str(deck.main.error("TMax", cause)))
    return duration


def _time_step(deck: OwnDeck) -> float:
    step = deck.servo.number("DLL_DT", default=deck.servo_step)
    if not 0 < step < SHORTEST_STEP:
        return step
    longer = round(math.ceil(SHORTEST_STEP / step - 1e-9) * step, 12)
    cause = f"{step:g} s is shorter than windftc's steps, so the library runs every {longer:g} s."
    notify(str(deck.servo.error("DLL_DT", cause)))
    return longer


def require(file: InputFile, name: str, allowed: list[int], reason: str) -> None:
    if file.number(name) not in allowed:
        raise file.error(name, f"{reason}. Set it to {' or '.join(map(str, allowed))}.")


def _release_of(main: InputFile) -> int:
    if release := next((number for name, number in RELEASES.items() if name in main), None):
        return release
    if "CompElast" not in main:
        raise CaseError(f"{main.path}: this is not the main file of an OpenFAST deck.")
    raise CaseError(
        f"{main.path}: this deck is for OpenFAST 3.0 or older, and windftc runs decks of 3.5, 4 "
        "and 5. Convert it by OpenFAST's list of API changes, or name the library in its ServoDyn "
        "file and run it with your own OpenFAST (docs/library.md)."
    )
