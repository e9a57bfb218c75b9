"""The last revolutions' rows, and how to read their columns."""

from typing import Any, ClassVar

import numpy as np

from windftc.core.part import restore, snapshot
from windftc.core.signals import BLADES

Array = Any

MEMORY = 240  # revolutions; 20 minutes of the 5 MW turbine at full load
LEAST = 16  # revolutions, from which the noise can be told
STRIDE = 2  # revolutions from one judgement to the next, since neighbouring rows overlap by half


class InterpretedPart:
    """A `Part` for code that mypyc leaves alone, which cannot inherit from a compiled class."""

    state: ClassVar[tuple[str, ...]] = ()

    def to_checkpoint(self) -> Any:
        values = {name: getattr(self, name) for name in self.state}
        return {
            name: value.to_checkpoint() if isinstance(value, InterpretedPart) else snapshot(value)
            for name, value in values.items()
        }

    def from_checkpoint(self, saved: Any) -> None:
        for name in self.state:
            if isinstance(value := getattr(self, name), InterpretedPart):
                value.from_checkpoint(saved[name])
            else:
                setattr(self, name, restore(value, saved[name]))


class History(InterpretedPart):
    """The newest row comes first."""

    def __init__(self, columns: int) -> None:
        self.rows: Array = np.zeros((0, columns))
        self.count = 0  # of all rows since the last `clear`

    @property
    def is_enough(self) -> bool:
        return self.count >= LEAST

    def add(self, row: list[float]) -> bool:
        """Say whether a judgement is due."""
        self.rows = np.vstack([row, self.rows[: MEMORY - 1]])
        self.count += 1
        return self.is_enough and self.count % STRIDE == 0

    def clear(self) -> None:
        self.rows, self.count = self.rows[:0], 0

    def phasors(self, first: int) -> Array:
        return self.rows[:, first] + 1j * self.rows[:, first + 1]

    def blades(self, first: int) -> Array:
        return self.rows[:, first : first + BLADES]

    def to_checkpoint(self) -> Any:
        return {"rows": self.rows.tolist(), "count": self.count}

    def from_checkpoint(self, saved: Any) -> None:
        self.rows = np.array(saved["rows"], float).reshape(-1, self.rows.shape[1])
        self.count = int(saved["count"])
