"""The case keys of `safe_stop`."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import Field, field_validator

from windftc.core.settings import Idle, suggest
from windftc.diagnosis.base import VERDICTS
from windftc.supervisor.settings import SupervisorSettings
from windftc.tolerance.settings import CompensatorSettings


class SafeStopSettings(CompensatorSettings):
    """Stops the turbine on a fault, by way of the supervisor's emergency stop."""

    kind: Literal["safe_stop"] = "safe_stop"
    strategy: Literal["feather", "balanced"] = Field(
        default="feather", description="`balanced` steers the pitch by the loads, and brakes"
    )
    faults: tuple[str, ...] | None = Field(
        default=None, description="The verdicts that trip it; null for any fault's name"
    )
    overspeed: float | None = Field(
        default=1.2, gt=1, description="Trips at this multiple of the rated speed; null for never"
    )
    deviation_deg: float | None = Field(
        default=4.0, gt=0, description="Trips on a blade this far from its demand; null for never"
    )
    unload_time: float = Field(
        default=10.0, gt=0, description="Time in which `feather` takes the torque to zero, s"
    )

    @field_validator("faults", mode="before")
    @classmethod
    def _check_names(cls, names: Any) -> Any:
        if not isinstance(names, str | list | tuple):
            return names
        known = [name for name in VERDICTS[1:] if not name.startswith("second_")]
        lowered = [str(name).lower() for name in ([names] if isinstance(names, str) else names)]
        for name in lowered:
            if name not in known:
                raise ValueError(f"no diagnoser gives the verdict '{name}'. {suggest(name, known)}")
        return lowered

    def idle_keys(self) -> Iterable[Idle]:
        if self.strategy == "balanced":
            yield Idle("unload_time", "strategy", "the balanced stop holds the torque")

    def as_supervisor(self) -> SupervisorSettings:
        """Return the supervisor of a case that has the safe stop alone."""
        return SupervisorSettings(
            overspeed=self.overspeed,
            tower_acceleration=None,
            yaw_error_deg=None,
            cut_out_wind=None,
            restart_delay=None,
            yaw_rate_deg_s=0.0,
            brake=SupervisorSettings().brake if self.strategy == "balanced" else 0.0,
        )


def default_stop() -> SafeStopSettings:
    """A supervisor without `safe_stop` trips on the faults that no compensator makes up for."""
    return SafeStopSettings(faults=("stuck_blade", "pitch_runaway"))
