"""The turbine's structure, from ElastoDyn's three files and ServoDyn's yaw spring and brake."""

from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from windftc.core.errors import CaseError
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import (
    line_of,
    named_columns,
    rows_after,
    spelling,
    stations,
)
from windftc_tools.turbines.model import ModeShape, Table
from windftc_tools.turbines.own_deck import OwnDeck

Block = dict[str, Any]
Checked = TypeVar("Checked", bound=BaseModel)

PERCENT = 0.01
PLATFORM_FREEDOMS = ("Sg", "Sw", "Hv", "R", "P", "Y")
SHAPE_TOLERANCE = 0.0015  # ElastoDyn's own, on the sum of a mode shape's coefficients


def read_structure(deck: OwnDeck) -> tuple[dict[str, Block], Table]:
    """Return the blocks of `Figures`, and the blade's table."""
    file = deck.structure
    blade, table = _blade(InputFile(file.file(blade_file_name(file, 1))))
    parts = {
        "rotor": _rotor(file),
        "blade": blade | {"tip_mass": file.number("TipMass(1)")},
        "drivetrain": _drivetrain(file, deck.servo),
        "nacelle": _nacelle(file, deck.servo),
        "tower": _tower(file, InputFile(file.file("TwrFile"))),
        "freedoms": _freedoms(deck),
    }
    if any(parts["freedoms"]["platform"]):
        parts["platform"] = _platform(deck)
    return parts, table


def blade_file_name(file: InputFile, blade: int) -> str:
    return spelling(file, f"BldFile({blade})", f"BldFile{blade}")


def checked(kind: type[Checked], data: Block, deck: OwnDeck) -> Checked:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise CaseError(f"{deck.main.path}: the turbine's {place}: {first['msg']}.") from None


def positive(file: InputFile, name: str) -> float:
    if (value := file.number(name)) <= 0:
        raise file.error(name, "should be greater than 0.")
    return value


def _rotor(file: InputFile) -> Block:
    if file.number("TipRad") <= file.number("HubRad"):
        raise file.error("TipRad", "should be greater than HubRad.")
    return {
        "tip_radius": file.number("TipRad"),
        "hub_radius": file.number("HubRad"),
        "cone_deg": -file.number("PreCone(1)"),
        "tilt_deg": -file.number("ShftTilt"),
        "overhang": -file.number("OverHang"),
        "shaft_height": file.number("Twr2Shft"),
        "hub_mass": file.number("HubMass"),
        "hub_inertia": file.number("HubIner"),
        "hub_centre": file.number("HubCM"),
    }


def _blade(file: InputFile) -> tuple[Block, Table]:
    # Before release 5, the second column is the pitch axis, which ElastoDyn does not use.
    (first,) = rows_after(file, line_of(file, "AdjEdSt"), 1, "NBlInpSt")
    columns = stations(file, "NBlInpSt", 6 if len(first) > 5 else 5, after="AdjEdSt").T
    twist, mass, flap, edge = columns[-4:]
    if columns[-3:].min() <= 0:
        raise file.error("NBlInpSt", "the masses and stiffnesses in its table should be positive.")
    tuner = positive(file, _of(file, "FlStTunr"))
    table = named_columns(
        fraction=columns[0],
        twist_deg=twist,
        mass_per_length=mass,
        flap_stiffness=flap * positive(file, "AdjFlSt") * tuner,
        edge_stiffness=edge * positive(file, "AdjEdSt"),
    )
    block = {
        "mass_factor": positive(file, "AdjBlMs"),
        "damping_ratio": PERCENT * file.number(_of(file, "BldFlDmp")),
        "edge_damping_ratio": PERCENT * file.number(_of(file, "BldEdDmp")),
        "second_damping_ratio": PERCENT * file.number(_of(file, "BldFlDmp", 2)),
        "second_tuner": positive(file, _of(file, "FlStTunr", 2)) / tuner,
        "flap_modes": [_shape(file, "BldFl1Sh"), _shape(file, "BldFl2Sh")],
        "edge_mode": _shape(file, "BldEdgSh"),
    }
    return block, table


def _of(file: InputFile, name: str, mode: int = 1) -> str:
    return spelling(file, f"{name}({mode})", f"{name}{mode}")


def _shape(file: InputFile, name: str) -> ModeShape:
    shape = [file.number(f"{name}({power})") for power in range(2, 7)]
    if abs(sum(shape) - 1) > SHAPE_TOLERANCE:
        raise file.error(f"{name}(2)", f"the five coefficients add up to {sum(shape):g}, not 1.")
    return shape


def _drivetrain(file: InputFile, servo: InputFile) -> Block:
    return {
        "gear_ratio": positive(file, "GBRatio"),
        "efficiency": PERCENT * positive(file, "GBoxEff"),
        "generator_inertia": file.number("GenIner"),
        "stiffness": file.number("DTTorSpr"),
        "damping": file.number("DTTorDmp"),
        "brake_torque": servo.number("HSSBrTqF"),
        "brake_time": servo.number("HSSBrDT"),
    }


def _nacelle(file: InputFile, servo: InputFile) -> Block:
    return {
        "mass": file.number("NacMass"),
        "centre": [file.number(f"NacCM{axis}n") for axis in "xyz"],
        "yaw_inertia": file.number("NacYIner"),
        "yaw_stiffness": servo.number("YawSpr"),
        "yaw_damping": servo.number("YawDamp"),
        "bearing_mass": file.number("YawBrMass"),
    }


def _tower(structure: InputFile, file: InputFile) -> Block:
    if structure.number("TowerHt") <= structure.number("TowerBsHt"):
        raise structure.error("TowerHt", "should be greater than TowerBsHt.")
    table = stations(file, "NTwInpSt", 4, after="AdjSSSt")
    if table[:, 1:].min() <= 0:
        raise file.error("NTwInpSt", "the masses and stiffnesses in its table should be positive.")
    factors = [1.0, *(positive(file, name) for name in ("AdjTwMa", "AdjFASt", "AdjSSSt"))]
    modes = [(way, mode) for mode in (1, 2) for way in ("FA", "SS")]
    ratios = [PERCENT * file.number(_of(file, f"Twr{way}Dmp", mode)) for way, mode in modes]
    return {
        "base": structure.number("TowerBsHt"),
        "top": structure.number("TowerHt"),
        "damping_ratio": ratios[0],
        "damping_ratios": ratios,
        "tuners": [positive(file, _of(file, f"{way}StTunr", mode)) for way, mode in modes],
        "stations": (table * np.array(factors)).tolist(),
        "fore_aft_modes": [_shape(file, f"TwFAM{mode}Sh") for mode in (1, 2)],
        "side_modes": [_shape(file, f"TwSSM{mode}Sh") for mode in (1, 2)],
    }


def _freedoms(deck: OwnDeck) -> Block:
    flag = deck.structure.flag
    bends = deck.main.number("CompElast") != 1  # BeamDyn's blades always do
    return {
        "flap": bends or flag("FlapDOF1"),
        "edge": bends or flag("EdgeDOF"),
        "second_flap": flag("FlapDOF2"),
        "shaft": flag("DrTrDOF"),
        "yaw": flag("YawDOF"),
        "tower": [flag(f"Tw{way}DOF{mode}") for mode in (1, 2) for way in ("FA", "SS")],
        "platform": [flag(f"Ptfm{name}DOF") for name in PLATFORM_FREEDOMS],
    }


def _platform(deck: OwnDeck) -> Block:
    file = deck.structure
    return {
        "water_depth": deck.main.number("WtrDpth"),
        "reference_height": file.number("PtfmRefzt"),
        "mass": file.number("PtfmMass"),
        "centre_height": file.number("PtfmCMzt"),
        "inertia": [file.number(f"Ptfm{axis}Iner") for axis in "RPY"],
    }
