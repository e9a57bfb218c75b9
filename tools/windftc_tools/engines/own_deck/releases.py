"""Which releases of OpenFAST can read a deck, and the choice of a program for it.

OpenFAST reads its files line by line. Given those of another release, it stops with a message about
some later line, or takes one input's value for another's. The inputs below are from its list of API
changes, and its readers at each release's tag require them.
"""

from dataclasses import dataclass
from typing import NamedTuple

from windftc.core.errors import CaseError
from windftc_tools.formats.input_file import InputFile
from windftc_tools.system.openfast import (
    RELEASES,
    Program,
    find_openfast,
    in_words,
    installed,
    what_is_installed,
)
from windftc_tools.system.programs import how_to_get
from windftc_tools.turbines.own_deck import OwnDeck


class Input(NamedTuple):
    """An input that only some releases have."""

    name: str  # or its start
    since: str = min(RELEASES)
    gone: str = "99"  # the release that removed it
    line: str = ""  # to add, if one line does it

    def is_in(self, release: str) -> bool:
        return self.since <= release < self.gone


CHANGES = {
    "main": [
        Input("CompSeaSt", "4.0"),
        *(Input(name, "5.0") for name in ("ModCoupling", "NRotors", "CompSoil", "MirrorRotor")),
    ],
    "EDFile": [
        Input("PtfmXYIner", "4.0"),
        Input("YawFrctMod", "4.0"),
        Input("HubIner_Teeter", "4.2", line="'0 HubIner_Teeter' after HubIner"),
        *(Input(name, "5.0") for name in ("PitchDOF", "PtfmRefxt", "PBrIner", "BlPIner")),
    ],
    "ServoFile": [Input("PitNeut", "5.0")],
    "InflowFile": [Input("VelInterpCubic"), Input("SensorType")],
    "BDBldFile(1)": [Input("UsePitchAct", gone="5.0")],
    "AeroFile": [Input("TFinAero"), Input("NacelleDrag", "4.0"), Input("Buoyancy", gone="5.0")],
    "SeaStFile": [Input("WvCrntMod", "5.0", line="'0 WvCrntMod' after WaveStMod")],
    "HydroFile": [
        Input("WaveTMax", gone="4.0"),
        Input("AMMod", "4.0"),
        Input("NPropSetsCyl", "4.1"),
        Input("NAddDOF", "5.0", line="'0 NAddDOF' after PtfmCOByt"),
        Input("HstMod", "5.0", line="'1 HstMod' after AMMod, or 0 for the still water's level"),
    ],
    "SubFile": [Input("CBMod", gone="4.0")],
}
# The main file's switch, and its value with which a file is the module's that is meant above.
USED_IF = {
    "BDBldFile(1)": ("CompElast", 2),
    "AeroFile": ("CompAero", 2),
    "SeaStFile": ("CompSeaSt", 1),
    "HydroFile": ("CompHydro", 1),
    "SubFile": ("CompSub", 1),
}
CONVERT = "OpenFAST's list of API changes says how to convert a deck."


@dataclass(frozen=True)
class Fit:
    """What stands in the way of each release. Nothing does for those that read the deck."""

    deck: OwnDeck
    misfits: dict[str, list[str]]

    @property
    def releases(self) -> list[str]:
        return [release for release, misfits in self.misfits.items() if not misfits]

    def mismatch(self, found: str, tried: tuple[str, ...] = ()) -> CaseError:
        """Name both versions. What parts two minor releases is little, so that is listed too."""
        near = [r for r in tried if int(r[0]) == self.deck.release]
        lines = [
            f"{self.deck.main.path}: this deck is for OpenFAST {in_words(self.releases)}, but "
            f"{found}.",
            *(self.misfits[near[0]] if near else ()),
            how_to_get("openfast", self.releases[-1]),
        ]
        return CaseError("\n".join(lines))


def fit_of(deck: OwnDeck) -> Fit:
    """Refuse a deck that no release reads, as is one from a commit between two of them."""
    misfits: dict[str, list[str]] = {release: [] for release in RELEASES}
    for key, inputs in CHANGES.items():
        if (file := _file(deck, key)) is None:
            continue
        for changed in inputs:
            is_there = any(name.startswith(changed.name.lower()) for name in file.entries)
            for release in RELEASES:
                if changed.is_in(release) != is_there:
                    misfits[release].append(_misfit(file, changed, is_there, release))
    if all(misfits.values()):
        own = [release for release in RELEASES if int(release[0]) == deck.release]
        nearest = min(own, key=lambda release: len(misfits[release]))
        start = (
            f"{deck.main.path}: no release of OpenFAST from {min(RELEASES)} on reads this deck, "
            f"and {what_is_installed()}. The deck is nearest to {nearest}, but:"
        )
        raise CaseError("\n".join([start, *misfits[nearest], CONVERT]))
    return Fit(deck, misfits)


def openfast_for(deck: OwnDeck) -> Program:
    fit = fit_of(deck)
    if program := find_openfast(fit.releases):
        return program
    others = [each.releases for each in installed() if isinstance(each, Program)]
    raise fit.mismatch(what_is_installed(), sum(others, ()))


def check_program(deck: OwnDeck, program: Program) -> None:
    fit = fit_of(deck)
    if not set(fit.releases) & set(program.releases):
        raise fit.mismatch(str(program), program.releases)


def explain_abort(deck: OwnDeck, program: Program) -> str:
    """Only some inputs of some files are checked, so a file of another release can get through."""
    return (
        f"OpenFAST {program.version} stopped while it read the deck, which looks written for "
        f"{in_words(fit_of(deck).releases)}. If it could not read an input, that file may be for "
        f"another release. {CONVERT}"
    )


def _file(deck: OwnDeck, key: str) -> InputFile | None:
    main = deck.main
    if key in USED_IF:
        switch, value = USED_IF[key]
        return (
            InputFile(main.file(key)) if switch in main and main.number(switch) == value else None
        )
    opened = {"EDFile": deck.structure, "ServoFile": deck.servo, "InflowFile": deck.inflow}
    return opened.get(key, main)


def _misfit(file: InputFile, changed: Input, is_there: bool, release: str) -> str:
    if is_there:
        when = (
            f"came with {changed.since}" if release < changed.since else f"{changed.gone} removed"
        )
        return f"  {file.path} has {changed.name}, which {when}."
    remedy = f" Add the line {changed.line}." if changed.line else ""
    return f"  {file.path} lacks {changed.name}, which {release} needs.{remedy}"
