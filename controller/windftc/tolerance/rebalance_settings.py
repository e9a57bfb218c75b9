"""The case keys of `rebalance`."""

from typing import Literal

from pydantic import Field

from windftc.tolerance.settings import CompensatorSettings


class RebalanceSettings(CompensatorSettings):
    """Trims the pitch of a blade that `rotor` finds misaligned or rough, until its load is even."""

    kind: Literal["rebalance"] = "rebalance"
    trim_max_deg: float = Field(
        default=3.0, gt=0, le=10, description="The largest trim of a blade, either way"
    )

    @property
    def moves_blades_apart(self) -> bool:
        return True
