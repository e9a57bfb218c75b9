"""The case keys of a controller on a board."""

from typing import Any

from pydantic import Field, field_validator, model_validator

from windftc.core.settings import Settings

LONGEST_WAIT = 3600.0  # s


class SerialSettings(Settings):
    """A controller on a board, behind a serial port. `/dev/ttyACM0` is short for its `port`."""

    port: str = Field(description="The serial device")
    baud: int = Field(
        default=500_000,
        gt=0,
        le=100_000_000,
        description="Speed of the line, which must be the same in the board's code",
    )
    paced: bool = Field(
        default=False, description="Keep to the wall clock, or else run in lockstep"
    )
    timeout: float | None = Field(
        default=None,
        gt=0,
        le=LONGEST_WAIT,
        description="The deadline of each answer, s; by default 1, or the time step when paced",
    )
    hold: float = Field(
        default=0.0,
        ge=0,
        description="Simulated seconds in a row for which the last demand may replace an answer",
    )
    startup: float = Field(
        default=5.0, gt=0, le=LONGEST_WAIT, description="The time that the board has to boot, s"
    )

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: Any) -> Any:
        """A `--set` below the short form has moved it to `kind`."""
        if isinstance(given, dict) and "kind" in given:
            return {"port": given["kind"]} | {key: given[key] for key in given if key != "kind"}
        return {"port": given} if isinstance(given, str) else given

    @field_validator("port")
    @classmethod
    def _check_port(cls, port: str) -> str:
        if not port.startswith("/") or "\0" in port:
            raise ValueError(
                f"must be a serial device's full path, like /dev/ttyACM0, not {port!r}."
            )
        return port
