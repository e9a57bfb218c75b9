"""The stand-in for a law whose job a whole controller has taken: a user's, or `production`."""

from windftc.core.settings import PartSettings
from windftc.laws.base import Law, Loop, Setup


class Relay(Law):
    """Passes on the demand that the control stage puts into it in each step."""

    def __init__(self, settings: PartSettings, setup: Setup) -> None:
        self.value = 0.0

    def demand(self, loop: Loop) -> float:
        return self.value
