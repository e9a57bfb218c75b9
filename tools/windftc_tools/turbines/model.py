"""The turbine models, which both engines are built from. Their data files say what each key is."""

import hashlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

import openfast_cases
from windftc.core import rotor_table
from windftc.core.settings import Settings
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array

Table = NDArray[Any]  # with named columns
ModeShape = list[float]

MODELS = openfast_cases.FOLDER / "models"
ROTOR_FOLDER = MODELS / "nrel5mw"
AIR_DENSITY = rotor_table.AIR_DENSITY
WATER_DENSITY = 1025.0
GRAVITY = 9.80665
SKEW_FACTOR = 15 * np.pi / 32  # of the skewed wake (Pitt and Peters, 1981)


class Air(Settings):
    """The air, and AeroDyn's options for the wake. The defaults are those of our own decks."""

    density: float = AIR_DENSITY
    sound_speed: float = 335.0
    typical_speed: float = 1.0  # of the rotor in rad/s, for the Mach number in its tables
    has_wake: bool = True
    tip_loss: bool = True
    hub_loss: bool = True
    has_swirl: bool = True
    drag_slows: bool = False  # whether drag adds to the axial induction
    drag_swirls: bool = False  # and to the tangential
    skew_factor: float = SKEW_FACTOR
    wake_lags: bool = False  # by Øye's model of dynamic inflow
    wake_time: float | None = None  # that model's time constant, unless it follows the wind
    wake_step: float = 0.0  # OpenFAST's, where its wake depends on that: see the engine's wake.h
    is_leishman: bool = True  # whether unsteady lift is of Beddoes and Leishman's kind


class Freedoms(Settings):
    """Which parts can move. The others are rigid."""

    flap: bool = True
    edge: bool = True
    second_flap: bool = False
    shaft: bool = True
    yaw: bool = True
    tower: tuple[bool, ...] = (True, True, False, False)  # fore-aft, sideways; their second modes
    platform: tuple[bool, ...] = (True,) * 6


class Rotor(Settings):
    tip_radius: float
    hub_radius: float
    cone_deg: float
    tilt_deg: float
    overhang: float
    shaft_height: float
    hub_mass: float
    hub_inertia: float
    hub_centre: float = 0.0  # of mass, downwind of the apex


class Blade(Settings):
    mass_factor: float
    damping_ratio: float
    flap_modes: list[ModeShape]
    edge_mode: ModeShape
    edge_damping_ratio: float | None = None  # if it is not the flapwise one
    second_damping_ratio: float = 0.0  # of the second flapwise mode
    second_tuner: float = 1.0  # a factor on that mode's stiffness
    tip_mass: float = 0.0


class Drivetrain(Settings):
    gear_ratio: float
    generator_inertia: float
    stiffness: float
    damping: float
    brake_torque: float
    brake_time: float
    efficiency: float = 1.0  # of the gearbox


class Nacelle(Settings):
    mass: float
    centre: list[float]
    yaw_inertia: float
    yaw_stiffness: float
    yaw_damping: float
    bearing_mass: float = 0.0


class Tower(Settings):
    base: float
    top: float
    damping_ratio: float
    drag_coefficient: float
    diameters: list[float]  # evenly spaced, from the base to the top
    passed_diameter: float | None = None  # where the blades pass, if that is not the mean
    meets_wind: bool = True
    stations: list[list[float]]  # a fourth column is the sideways stiffness, if it differs
    # Of each mode, in the order of `Freedoms.tower`:
    damping_ratios: list[float] | None = None
    tuners: tuple[float, ...] = (1.0,) * 4  # factors on its stiffness
    fore_aft_modes: list[ModeShape]
    side_modes: list[ModeShape]


class Platform(Settings):
    water_depth: float
    reference_height: float
    mass: float
    centre_height: float
    inertia: list[float]


class Barge(Settings):
    width: float
    draft: float
    moonpool_width: float
    drag_coefficient: float

    @property
    def displacement(self) -> float:
        return (self.width**2 - self.moonpool_width**2) * self.draft

    @property
    def drag_diameter(self) -> float:
        return float(2 * self.width / np.sqrt(np.pi))


class Mooring(Settings):
    anchor: list[float]
    length: float
    diameter: float
    mass_per_length: float
    axial_stiffness: float
    seabed_friction: float


class Tube(Settings):
    diameter: float
    wall: float
    density: float


class MarineGrowth(Settings):
    bottom: float
    top: float
    thickness: float
    density: float


class Jacket(Settings):
    youngs_modulus: float
    shear_modulus: float
    sections: dict[str, Tube]
    leg: list[tuple[float, float, str | None]]
    mud_brace_height: float
    cross_brace_heights: list[float]
    drag_coefficient: float
    added_mass_coefficient: float
    marine_growth: MarineGrowth
    heave_damping: float
    settlement: float


class Figures(Settings):
    rotor: Rotor
    blade: Blade
    drivetrain: Drivetrain
    nacelle: Nacelle
    airfoils: dict[str, dict[str, float]]
    tower: Tower
    air: Air = Air()
    freedoms: Freedoms = Freedoms()
    platform: Platform | None = None
    barge: Barge | None = None
    mooring: Mooring | None = None
    jacket: Jacket | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """One turbine: its figures and its tables."""

    figures: Figures
    blade_aero: Table
    blade_structure: Table
    polars: dict[str, Table]
    deck: Path | None = None  # the main file that it was read from

    @cached_property
    def rotor_digest(self) -> str:
        """Stands for all that the rotor's aerodynamics depend on."""
        figures = self.figures
        parts = (figures.rotor, figures.air, figures.airfoils, self.deck is None)
        digest = hashlib.sha256(repr(parts).encode())
        for table in (self.blade_aero, *self.polars.values()):
            digest.update(table.tobytes())
        return digest.hexdigest()

    def blade_line(self) -> tuple[Array, Array]:
        """Return how far downwind each of the blade's nodes is built, and its slope that way."""
        if self.deck is None:
            return np.zeros(len(self.blade_aero)), np.zeros(len(self.blade_aero))
        return self.blade_aero["prebend"], self.blade_aero["curve_deg"] * DEGREE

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
    def diameter(self) -> float:
        return 2 * self.figures.rotor.tip_radius

    @property
    def hub_height(self) -> float:
        return round(float(self.hub[2]), 2)


@cache
def load_model(turbine: str) -> Model:
    """Return a shipped turbine. `deck.read_model` reads a user's deck."""
    support = _data(MODELS / f"{turbine}.yaml")
    if other := support["tower"].pop("like", None):
        support["tower"] = _data(MODELS / f"{other}.yaml")["tower"] | support["tower"]
    figures = Figures.model_validate(_data(ROTOR_FOLDER / "rotor_nacelle.yaml") | support)
    return Model(
        figures,
        read_table(ROTOR_FOLDER / "blade_aero.csv"),
        read_table(ROTOR_FOLDER / "blade_structure.csv"),
        {name: read_table(ROTOR_FOLDER / "airfoils" / f"{name}.csv") for name in figures.airfoils},
    )


def mode_polynomial(shape: ModeShape) -> Polynomial:
    return Polynomial([0.0, 0.0, *shape])


def _data(path: Path) -> Any:
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def read_table(path: Path) -> Table:
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
