"""What a control law must do."""

from windftc.part import Part
from windftc.signals import Demands, Signals


class Law(Part):
    """A pitch or torque law, built from its settings, the ratings, the limits and the step size.

    `speed` is the filtered generator speed, and `last` holds the demands of the step before.
    """

    def start(self, speed: float, measured: Signals, last: Demands) -> None:
        """Set the state so that the first demand makes no bump."""

    def demand(self, speed: float, measured: Signals, last: Demands) -> float:
        """Return the collective pitch in rad, or the generator torque in N·m, before limits."""
        raise NotImplementedError
