"""The test of a learnt drive for a change of no known shape."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.diagnosis.likelihood.learning.changes import Hypothesis
from windftc.diagnosis.likelihood.learning.residual import Residual

# It tests for a variance of UNREST times UNREST_ROOM times the learnt one.
UNREST: Final = 4.0
UNREST_ROOM: Final = 2.0
MOST_UNREST: Final = 0.5  # nats from one block
POWER_CORNER: Final = 1.0  # rad/s


class Unrest(Hypothesis):
    """A whitened residual whose variance has grown."""

    state: ClassVar[tuple[str, ...]] = ("ratio", "recovery", "is_up", "power")

    def __init__(self, blocks: float, block_time: float) -> None:
        super().__init__(blocks, block_time)
        self.power = LowPass(POWER_CORNER, block_time)  # of the error, over the learnt one

    def evidence(self, residual: Residual, room: float, siblings_power: float) -> float:
        """Return the log-likelihood ratio of the variance UNREST·v against v.

        The healthy v is the learnt one with room, or what the other blades now have if that is
        more.
        """
        squared = (max(abs(residual.error) - residual.reach, 0.0) / residual.noise) ** 2
        self.power.update(squared)
        healthy = max(room * residual.excess**2, siblings_power)
        ratio = squared / (UNREST_ROOM * healthy)
        return min(0.5 * (ratio * (1.0 - 1.0 / UNREST) - math.log(UNREST)), MOST_UNREST)
