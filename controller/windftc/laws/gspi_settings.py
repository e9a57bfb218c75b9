"""The case keys of gain-scheduled PI control. The defaults are NREL's (Jonkman et al., 2009)."""

from typing import Literal

from pydantic import Field

from windftc.core.description_settings import Description
from windftc.core.similarity import Scales
from windftc.laws.settings import PitchSettings

# With NREL's gains the speed loop is faster than a barge's pitching, and feeds it. These slower
# ones are the floating baseline of Tutivén (2018), section 2.9.2.
FLOATING_GAINS = {"kp": 0.006275604, "ki": 0.0008965149}
FLOATING_FREQUENCY = 0.2  # rad/s, of the speed loop with those gains
BELOW_PITCHING = 0.6  # the most that it may be of a floater's pitching frequency


def speed_loop_pace(model: Description, scales: Scales) -> float:
    """Return the speed loop's frequency over that of NREL's gains, or of the floating ones."""
    if model.platform is None:
        return scales.pace
    return min(BELOW_PITCHING * model.platform.frequency / FLOATING_FREQUENCY, 1.0)


class ScheduledGainSettings(PitchSettings):
    """The keys of a PI law whose gains fall as the pitch rises."""

    kp: float = Field(default=0.01882681, ge=0, description="Proportional gain at zero pitch, s")
    ki: float = Field(default=0.008068634, gt=0, description="Integral gain at zero pitch")
    halving_pitch_deg: float = Field(
        default=6.302336, gt=5, description="Pitch at which the gains halve"
    )
    schedule: Literal["demand", "measured"] = Field(
        default="demand",
        description="Gains follow the last demand (NREL), or the mean measured pitch (Tutivén)",
    )


class GspiSettings(ScheduledGainSettings):
    """Gain-scheduled PI control of the collective pitch."""

    kind: Literal["gspi"] = "gspi"
