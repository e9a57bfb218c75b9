"""The case keys of `supervisor`."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from windftc.core.settings import BadKey, Settings

STRONGEST_BRAKE = 5  # rated torques; no gearbox would bear more


class Command(Settings):
    """An order that the supervisor gets by the clock."""

    kind: Literal["start", "normal_stop", "emergency_stop"] = Field(description="The order")
    at: float = Field(ge=0, description="Its time, s")


class SupervisorSettings(Settings):
    """Starts, stops and yaws the turbine, around any control law. A limit of null never trips."""

    commands: tuple[Command, ...] = Field(
        default=(), description="Each a `kind` (start, normal_stop, emergency_stop) and a time `at`"
    )
    overspeed: float | None = Field(
        default=1.2, gt=1, description="Trips at this multiple of the rated speed"
    )
    tower_acceleration: float | None = Field(
        default=3.0, gt=0, description="Trips at this acceleration of the tower top, m/s²"
    )
    yaw_error_deg: float | None = Field(
        default=45.0, ge=15, lt=180, description="Stops at this yaw error, averaged over 10 s"
    )
    cut_out_wind: float | None = Field(
        default=25.0, gt=0, description="The highest mean wind for production, m/s"
    )
    restart_delay: float | None = Field(
        default=60.0,
        ge=0,
        description="Wait after a grid loss, storm or yaw error has gone, s; null never restarts",
    )
    yaw_rate_deg_s: float = Field(
        default=0.3, ge=0, le=5, description="Speed of the yaw drive; 0 leaves the nacelle alone"
    )
    brake: float = Field(
        default=0.65,
        ge=0,
        le=STRONGEST_BRAKE,
        description="The shaft brake's torque, as a multiple of the rated torque; 0 for none. "
        "On your own deck the default, and the most, is its `HSSBrTqF`",
    )
    derating: float | None = Field(
        default=None,
        ge=0.5,
        lt=1,
        description="Share of the rated power, on a rotor's fault that nothing makes up for",
    )

    @field_validator("commands", mode="before")
    @classmethod
    def _as_list(cls, commands: Any) -> Any:
        return [commands] if isinstance(commands, dict) else commands or ()

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for index, (before, command) in enumerate(pairwise(self.commands), 1):
            if command.at <= before.at:
                cause = f"must be after the command before it, at {before.at:g} s."
                raise BadKey(("commands", index, "at"), cause)
        return self

    @property
    def waits_for_start(self) -> bool:
        return bool(self.commands) and self.commands[0].kind == "start"
