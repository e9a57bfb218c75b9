"""The case keys of `likelihood`."""

from collections.abc import Iterable
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from windftc.core.part import Channel
from windftc.core.settings import BadKey, Idle
from windftc.core.signals import PLACES
from windftc.diagnosis.likelihood.learnt_settings import Learnt
from windftc.diagnosis.settings import EXTRA_LAG, KINDS, PITCH, DiagnoserSettings


class LikelihoodSettings(DiagnoserSettings):
    """Sequential likelihood-ratio tests of every actuator and sensor. We recommend this one."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Lk"

    kind: Literal["likelihood"] = "likelihood"
    false_alarm_hours: float = Field(
        default=1000.0,
        ge=0.01,
        le=1e9,
        description="Least mean time between false alarms of the whole turbine, h",
    )
    probe: bool = Field(default=False, description="Move the blades a little when they are quiet")
    probe_deg: float = Field(default=0.2, gt=0, le=1, description="The probe's amplitude")
    parameter_error: float = Field(
        default=0.05,
        ge=0,
        le=0.2,
        description="Share by which a healthy actuator's frequency and damping may be off",
    )
    watch: Literal["all", "pitch"] = Field(
        default="all",
        description="`pitch` watches only the blades, and needs no speed, torque or power",
    )

    learn: float | None = Field(
        default=None,
        ge=30,
        le=1e9,
        description="Healthy time at the start to learn from, s; null trusts the data sheet",
    )
    learnt: Learnt | None = Field(
        default=None, description="What `windftc calibrate` learnt, in place of `learn`"
    )
    severities: Literal["any", "published"] = Field(
        default="any", description="`published` takes each hydraulic fault to be a full one"
    )

    @model_validator(mode="after")
    def _check_learning(self) -> Self:
        if self.learn is not None and self.learnt is not None:
            raise BadKey(("learn",), "this case is calibrated already. Remove learn, or learnt.")
        return self

    @property
    def learns(self) -> bool:
        return self.learn is not None or self.learnt is not None

    @property
    def fits_its_step(self) -> bool:
        return self.learns

    @property
    def reads_moments(self) -> bool:
        return bool(self.needed_moments) or self.learn is not None

    @property
    def needed_moments(self) -> tuple[str, ...]:
        return self.learnt.moments if self.learnt else ()

    @property
    def learning_time(self) -> float:
        return self.learn or 0.0

    @property
    def status_channel(self) -> str:
        return "LkStatus"

    @property
    def watched(self) -> tuple[str, ...]:
        return (*PLACES, "generator torque", "power") if self.watch == "all" else PITCH

    @property
    def moves_blades_apart(self) -> bool:
        return self.probe

    def idle_keys(self) -> Iterable[Idle]:
        if not self.probe:
            yield Idle("probe_deg", "probe", "the probe is off")

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"evidence": self._name("Res", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        if target not in PITCH:
            return {}
        return {
            "Severity": (self._name("Sever", target), "-"),
            EXTRA_LAG: (self._name("Lag", target), "s"),
            KINDS: (self._name("Kinds", target), "-"),
        }
