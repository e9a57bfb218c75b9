"""The case keys of `uio_compensation`."""

from typing import Literal

from pydantic import Field

from windftc.estimation.uio.settings import UioKeys
from windftc.tolerance.settings import FeedbackSettings


class UioCompensationSettings(FeedbackSettings, UioKeys):
    """Subtracts an unknown-input observer's estimate from the demand (Liu et al., eq. 16)."""

    kind: Literal["uio_compensation"] = "uio_compensation"
    slowest_pole: float = Field(
        default=-8.0, lt=0, description="b, the slowest that a pole may be, rad/s; the paper has -2"
    )
    fastest_pole: float = Field(
        default=-40.0,
        lt=0,
        description="a, the fastest that a pole may be, rad/s; the paper has -10",
    )
    start: float = Field(default=10.0, ge=0, description="Time at which the compensation begins, s")
