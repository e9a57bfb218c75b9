"""What sets one turbine apart from another. Code asks these traits, and never compares names."""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from windftc.core import benchmark_settings


class Plant(Enum):
    """Where a turbine's physics is described."""

    MODEL = "model"  # the files in openfast_cases/models, from which both engines are built
    BENCHMARK = "benchmark"  # a drivetrain and a rotor table, with a wind of its own
    DECK = "deck"  # a user's OpenFAST deck, with its own wind and sea


@dataclass(frozen=True)
class Traits:
    plant: Plant
    engines: tuple[str, ...] = ("openfast", "builtin")  # that can run it
    floats: bool = False
    has_waves: bool = False  # that the case describes
    presets: str = "fixed"  # the block of tuned.json
    time_step: float | None = None  # s, if it has a default of its own
    defaults: dict[str, Any] = field(default_factory=dict)  # where they are not the 5 MW turbine's

    @property
    def has_model(self) -> bool:
        return self.plant is Plant.MODEL

    @property
    def is_benchmark(self) -> bool:
        return self.plant is Plant.BENCHMARK


SHIPPED_TURBINES = {
    "onshore": Traits(Plant.MODEL),
    "jacket": Traits(Plant.MODEL, has_waves=True),
    "barge": Traits(Plant.MODEL, floats=True, has_waves=True, presets="barge"),
    "benchmark": Traits(
        Plant.BENCHMARK, engines=("builtin",), time_step=0.01, defaults=benchmark_settings.DEFAULTS
    ),
}
DEFAULT_TURBINE = "onshore"
MODELLED_TURBINES = tuple(name for name, traits in SHIPPED_TURBINES.items() if traits.has_model)
OWN_DECK = Traits(Plant.DECK)
FLOATING_DECK = replace(OWN_DECK, floats=True, presets="barge")


def traits_of(turbine: object, model: object = None) -> Traits:
    """Take the keys `turbine` and `model`, checked or not. Any other name is a user's deck."""
    keys = model if isinstance(model, dict) else getattr(model, "__dict__", {})
    deck = FLOATING_DECK if keys.get("platform") else OWN_DECK
    return SHIPPED_TURBINES.get(str(turbine or DEFAULT_TURBINE).lower(), deck)
