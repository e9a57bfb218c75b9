"""Writes the four files that a run changes to its own folder. They name the others in place,
or else the copies of a `Gatherer`."""

import re
import shutil
from pathlib import Path

from windftc.core.units import DEGREE, RPM
from windftc_tools.case.schema import Case
from windftc_tools.engines.channels import channels_for
from windftc_tools.engines.own_deck.gather import Gatherer
from windftc_tools.engines.own_deck.mending import mend
from windftc_tools.engines.own_deck.releases import fit_of
from windftc_tools.engines.own_deck.supervision import check_brake_runs
from windftc_tools.environment.wind.files import Wind
from windftc_tools.formats.input_file import InputFile
from windftc_tools.formats.uniform_wind import UniformWind, write_uniform_wind
from windftc_tools.turbines.aero import OperatingPoint
from windftc_tools.turbines.own_deck import TURBSIM_WIND, UNIFORM_WIND, OwnDeck

UNCOMPRESSED = 4  # OutFileFmt
# InflowWind's inputs that name files, and the values of WindType that read them.
WIND_FILES = {
    "FileName_Uni": [2],
    "FileName_BTS": [3],
    "FileNameRoot": [4, 7],
    "FileName_[uvw]": [5],
}
# OpenFAST cuts a line at ! # or %, even in quotes, ends a name at either kind of quote, and keeps
# 200 characters of one. A deck's own relative names never meet that, but our absolute ones could.
PLAIN_PATH = re.compile(r"[\w ./+-]{1,120}", re.ASCII)


class Links:
    """Reaches a file or a folder from the stage: by its path if that is plain, else by a link."""

    def __init__(self, stage: Path) -> None:
        self.stage = stage
        self.made: dict[Path, Path] = {}

    def reach(self, target: Path) -> Path:
        if PLAIN_PATH.fullmatch(str(target)):
            return target
        if target not in self.made:
            self.made[target] = Path(f"link{len(self.made) + 1}{'.bts' * target.is_file()}")
            (self.stage / self.made[target]).symlink_to(target)
        return self.made[target]

    def place(self, folder: Path, name: str) -> Path:
        return self.reach(folder) / name


def stage_deck(
    case: Case,
    library_name: str,
    case_name: str,
    folder: Path,
    wind: Wind | None,
    start: OperatingPoint | None,
    gatherer: Gatherer | None = None,
) -> Path:
    """Return the main file. OpenFAST names all that it writes after it, so that lands here too.

    `wind` replaces the deck's wind, and `start` its first rotor speed and pitch.
    """
    deck = OwnDeck(Path(case.turbine))
    fit_of(deck)  # for an export, which meets no program
    check_brake_runs(deck, case.duration)
    mend(deck, case)
    main, structure, servo, inflow = deck.main, deck.structure, deck.servo, deck.inflow
    paths = gatherer or Links(folder)
    main.move_paths(r"(Aero|SeaSt|Hydro|Sub|Mooring|Ice|Soil|BDBld)File(\(\d\)|\d)?", paths.place)
    structure.move_paths(r"(Bld|Furl|Twr)File(\(\d\)|\d)?", paths.place)
    servo.move_paths(r"[BNTS]StCfiles", paths.place)
    for names, kinds in WIND_FILES.items():
        is_used = not wind and inflow.number("WindType") in kinds
        inflow.move_paths(names, paths.place if is_used else lambda *_: Path("unused"))

    # OpenFAST rounds up to a whole step, so a rounding error here must not add one.
    main.set("TMax", round(case.steps * case.time_step, 9))
    main.set("DT_Out", case.time_step)
    main.set("TStart", 0)
    main.set("OutFileFmt", UNCOMPRESSED)
    servo.set("DLL_FileName", library_name)
    servo.set("DLL_InFile", case_name)
    servo.set("DLL_ProcName", "DISCON")
    servo.set("DLL_DT", case.time_step)
    if wind:
        _replace_wind(deck, case, wind, folder, paths)
    if start:
        _replace_start(structure, start)
    if inflow.number("NWindVel") == 0:
        inflow.set("NWindVel", 1)
        for axis, place in zip("xyz", (0.0, 0.0, deck.hub_height), strict=True):
            inflow.set(f"WindV{axis}iList", place)

    files = {"EDFile": "ElastoDyn", "ServoFile": "ServoDyn", "InflowFile": "InflowWind"}
    channels = channels_for(case)
    for (name, module), file in zip(files.items(), (structure, servo, inflow), strict=True):
        # The tower's gauges stand where the deck has put them, if anywhere.
        file.add_outputs(
            [c for c in channels[module] if c in case.channels or not c.startswith("TwHt")]
        )
        main.set(name, file.write(folder, f"{module}.dat").name)
    return main.write(folder, main.path.name)


def _replace_wind(
    deck: OwnDeck, case: Case, wind: Wind, folder: Path, paths: Links | Gatherer
) -> None:
    inflow = deck.inflow
    if isinstance(wind, UniformWind):
        write_uniform_wind(folder / "wind.wnd", wind.table)
        inflow.set("WindType", UNIFORM_WIND)
        inflow.set("FileName_Uni", "wind.wnd")
        inflow.set("RefHt_Uni", deck.hub_height)
        inflow.set("RefLength", 2 * deck.structure.number("TipRad"))
    elif case.wind.file and isinstance(paths, Links):
        inflow.set("WindType", TURBSIM_WIND)
        inflow.set("FileName_BTS", paths.reach(wind.path))
    else:  # a copy, so that an exported deck outlives the cache
        shutil.copyfile(wind.path, folder / "wind.bts")
        inflow.set("WindType", TURBSIM_WIND)
        inflow.set("FileName_BTS", "wind.bts")
    if case.describes_wind:
        inflow.set("PropagationDir", case.wind.direction_deg)
        inflow.set("VFlowAng", 0)


def _replace_start(structure: InputFile, start: OperatingPoint) -> None:
    structure.set("RotSpeed", float(start.rotor_speed / RPM))
    for blade in (1, 2, 3):
        structure.set(f"BlPitch({blade})", float(start.pitch / DEGREE))
