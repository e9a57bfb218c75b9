"""The turbine models, which both engines are built from. Their data files say what each key is."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

import openfast_cases
from windftc.settings import Settings
from windftc.units import DEGREE

Array = NDArray[np.float64]
Table = NDArray[Any]  # with named columns
ModeShape = list[float]

MODELS = openfast_cases.FOLDER / "models"
ROTOR_FOLDER = MODELS / "nrel5mw"
AIR_DENSITY = 1.225
GRAVITY = 9.80665


class Rotor(Settings):
    tip_radius: float
    hub_radius: float
    cone_deg: float
    tilt_deg: float
    overhang: float
    shaft_height: float
    hub_mass: float
    hub_inertia: float


class Blade(Settings):
    mass_factor: float
    damping_ratio: float
    flap_modes: list[ModeShape]
    edge_mode: ModeShape


class Drivetrain(Settings):
    gear_ratio: float
    generator_inertia: float
    stiffness: float
    damping: float


class Nacelle(Settings):
    mass: float
    centre: list[float]
    yaw_inertia: float
    yaw_stiffness: float
    yaw_damping: float


class Tower(Settings):
    base: float
    top: float
    damping_ratio: float
    drag_coefficient: float
    diameters: list[float]
    stations: list[list[float]]
    fore_aft_modes: list[ModeShape]
    side_modes: list[ModeShape]


class Figures(Settings):
    rotor: Rotor
    blade: Blade
    drivetrain: Drivetrain
    nacelle: Nacelle
    airfoils: dict[str, dict[str, float]]
    tower: Tower


@dataclass(frozen=True, eq=False)
class Model:
    """One turbine: its figures and its tables."""

    figures: Figures
    blade_aero: Table
    blade_structure: Table
    polars: dict[str, Table]

    @property
    def shaft_axis(self) -> Array:
        """The shaft's downwind direction. x is downwind, y is to its left, and z is up."""
        tilt = self.figures.rotor.tilt_deg * DEGREE
        return np.array([np.cos(tilt), 0.0, -np.sin(tilt)])

    @property
    def hub(self) -> Array:
        """The rotor's apex, from the ground or the still water below the tower."""
        rotor = self.figures.rotor
        yaw_axis = np.array([0.0, 0.0, self.figures.tower.top + rotor.shaft_height])
        return np.asarray(yaw_axis - rotor.overhang * self.shaft_axis)

    @property
    def hub_height(self) -> float:
        return round(float(self.hub[2]), 2)


@cache
def load_model(turbine: str) -> Model:
    files = (ROTOR_FOLDER / "rotor_nacelle.yaml", MODELS / f"{turbine}.yaml")
    top, support = (yaml.safe_load(file.read_bytes()) for file in files)
    figures = Figures.model_validate(top | support)
    return Model(
        figures,
        _table(ROTOR_FOLDER / "blade_aero.csv"),
        _table(ROTOR_FOLDER / "blade_structure.csv"),
        {name: _table(ROTOR_FOLDER / "airfoils" / f"{name}.csv") for name in figures.airfoils},
    )


def mode_polynomial(shape: ModeShape) -> Polynomial:
    return Polynomial([0.0, 0.0, *shape])


def _table(path: Path) -> Table:
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
