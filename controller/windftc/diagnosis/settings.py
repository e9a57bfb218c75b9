"""The case keys of the diagnosers, and the channels in which scoring finds their results."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from windftc.estimation.settings import DisturbanceKeys, SmoKeys, UioKeys
from windftc.part import Channel
from windftc.settings import BadKey, PartSettings, Settings
from windftc.signals import BLADES, PLACES

# What ends the channels' names for each place: the blade's number, or a letter.
SUFFIXES = dict(zip(PLACES, "123RGC", strict=True))
PITCH = PLACES[:BLADES]


class DiagnoserSettings(PartSettings):
    """The settings of any diagnoser."""

    prefix: ClassVar[str] = ""  # of its channels

    @property
    def watched(self) -> tuple[str, ...]:
        return PITCH

    def verdict_channels(self) -> dict[str, str]:
        """Name the verdict's channel for each target that the diagnoser watches."""
        return {target: f"{self.prefix}Verdict{SUFFIXES[target]}" for target in self.watched}

    def residual_channels(self, target: str) -> dict[str, str]:
        """Name a target's residual channels, by label. A residual is past its threshold at 1."""
        return {}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        """Name the channels that estimate a fault's size at a target, by label."""
        return {}

    def channels(self) -> list[Channel]:
        """List the channels in the order of the log."""
        channels = []
        for target, verdict in self.verdict_channels().items():
            channels += [
                (name, "-") for name in (verdict, *self.residual_channels(target).values())
            ]
            channels += self.estimate_channels(target).values()
        return channels

    def _name(self, stem: str, target: str) -> str:
        return self.prefix + stem + SUFFIXES[target]


class IntervalBankSettings(DiagnoserSettings):
    """Four interval observers on each blade (Tutivén et al., 2018)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Ib"

    kind: Literal["interval_bank"] = "interval_bank"
    noise_bound_deg: float | None = Field(
        default=None,
        gt=0,
        description="Bound on the pitch noise; null takes it from `sensors.pitch`",
    )
    slow_pole: float = Field(default=-2.64339, lt=0, description="Of every observer, rad/s")
    fast_pole: float = Field(default=-17.6887, lt=0, description="Of every observer, rad/s")
    threshold: float = Field(
        default=0.05, gt=0, description="On a filtered residual, as a fraction of the noise bound"
    )
    confirm_time: float = Field(
        default=8.0, gt=0, description="Seconds of telling pitch motion needed to name a fault"
    )

    def residual_channels(self, target: str) -> dict[str, str]:
        stems = {
            "healthy": "ResFree",
            "high_air_content": "ResAir",
            "pump_wear": "ResPump",
            "hydraulic_leakage": "ResLeak",
        }
        return {model: self._name(stem, target) for model, stem in stems.items()}


class GradientSettings(DiagnoserSettings):
    """The normalised-gradient estimator (Tutivén, 2018, chapter 4). It names no fault."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Gr"

    kind: Literal["gradient"] = "gradient"
    gain: float = Field(default=20.0, gt=0, description="ϱ")
    normalisation: float = Field(default=100.0, gt=0, description="g")
    r1_threshold: float = Field(default=0.02, gt=0, description="Above the noise's share, deg/s²")
    r2_threshold: float = Field(default=1e-3, gt=0, description="On the parameters' distance")
    excitation_deg: float = Field(
        default=0.05, ge=0, description="Of the square wave on the collective pitch; 0 for none"
    )
    excitation_hz: float = Field(default=0.8, gt=0, le=5, description="Its frequency")

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"r1": self._name("ResOne", target), "r2": self._name("ResTwo", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        stems = {"θ₁": ("Demand", "1/s^2"), "θ₂": ("Rate", "1/s"), "θ₃": ("Angle", "1/s^2")}
        return {label: (self._name(stem, target), unit) for label, (stem, unit) in stems.items()}


class EstimatingSettings(DiagnoserSettings):
    """The keys of a diagnoser that judges an estimate of the fault."""

    needs_actuator_dynamics: ClassVar[bool] = True

    threshold_deg: float = Field(
        default=0.003, gt=0, description="On the estimate's RMS, above the noise's share"
    )

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"estimate": self._name("Res", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        return {"Fault": (self._name("Fault", target), "deg" if target in PITCH else "kN-m")}


class DisturbanceSettings(EstimatingSettings, DisturbanceKeys):
    """The disturbance estimator with its residual and isolation (Tutivén, 2018, chapter 5)."""

    prefix: ClassVar[str] = "Di"

    kind: Literal["disturbance"] = "disturbance"


class UioSettings(EstimatingSettings, UioKeys):
    """The H∞ unknown-input observer (Liu, Patton and Shi, section 3.2)."""

    prefix: ClassVar[str] = "Ui"

    kind: Literal["uio"] = "uio"


class SmoSettings(EstimatingSettings, SmoKeys):
    """The modified sliding-mode observer (Taouil, El Ougli and Tidhaf)."""

    prefix: ClassVar[str] = "Sm"

    kind: Literal["smo"] = "smo"
    window: float = Field(default=2.0, gt=0, description="Of the fit of a leak's severity, s")

    @property
    def watched(self) -> tuple[str, ...]:
        return (*PITCH, "converter")

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        leak = {"Leak": (self._name("Leak", target), "-")} if target in PITCH else {}
        return super().estimate_channels(target) | leak


class LikelihoodSettings(DiagnoserSettings):
    """Sequential likelihood-ratio tests of every actuator and sensor. We recommend this one."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Lk"

    kind: Literal["likelihood"] = "likelihood"
    false_alarm_hours: float = Field(
        default=1000.0, ge=0.01, le=1e9, description="Least mean time between false alarms"
    )
    probe: bool = Field(default=False, description="Move the blades a little when they are quiet")
    probe_deg: float = Field(default=0.2, gt=0, le=1, description="The probe's amplitude")
    parameter_error: float = Field(
        default=0.05, ge=0, le=0.2, description="Of a healthy actuator's frequency and damping"
    )

    watch: Literal["all", "pitch"] = Field(
        default="all", description="`pitch` needs no speed, torque or power"
    )

    @property
    def watched(self) -> tuple[str, ...]:
        return PLACES if self.watch == "all" else PITCH

    @property
    def moves_blades_apart(self) -> bool:
        return self.probe

    def residual_channels(self, target: str) -> dict[str, str]:
        return {"evidence": self._name("Res", target)}

    def estimate_channels(self, target: str) -> dict[str, Channel]:
        return {"Severity": (self._name("Sever", target), "-")} if target in PITCH else {}


class ResidualModel(Settings):
    """One residual's calibration, in SI units."""

    parameters: tuple[float, ...] = ()  # a₁, a₂, b₁ and b₂; none for a static residual
    uncertainty: float = Field(default=0.0, ge=0, lt=1)  # α
    bound: float = Field(gt=0)  # σ


# The residuals that belong to each place.
RESIDUALS = dict(zip(PLACES, ((5, 6), (7, 8), (9, 10), (1, 2), (3, 4, 12), (11,)), strict=True))
DYNAMIC = ("r2", "r4", "r6", "r8", "r10", "r11")


class ZonotopeSettings(DiagnoserSettings):
    """Twelve residuals with zonotopic observers, isolated by signature (Blesa et al., 2014)."""

    needs_actuator_dynamics: ClassVar[bool] = True
    prefix: ClassVar[str] = "Zo"

    kind: Literal["zonotope"] = "zonotope"
    smoothing: float = Field(default=10.0, ge=1, description="Corner of the filters, rad/s")
    deviations: float = Field(
        default=6.0, gt=0, description="A residual's noise bound, in its standard deviations"
    )
    order: int = Field(default=8, ge=4, le=64, description="A zonotope's count of generators")
    time_step: float | None = Field(default=None, gt=0, description="That of the calibration, s")
    residuals: dict[str, ResidualModel] = Field(
        default={}, description="From `windftc calibrate`; the data sheet serves for the rest"
    )

    @property
    def watched(self) -> tuple[str, ...]:
        return PLACES

    @model_validator(mode="after")
    def _check_residuals(self) -> Self:
        for name, model in self.residuals.items():
            if name not in [f"r{number}" for number in range(1, 13)]:
                raise BadKey(("residuals", name), "the residuals are r1 to r12.")
            if len(model.parameters) != (count := 4 * (name in DYNAMIC)):
                raise BadKey(("residuals", name, "parameters"), f"{name} has {count} of them.")
        return self

    def residual_channels(self, target: str) -> dict[str, str]:
        return {f"r{number}": f"ZoRes{number}" for number in RESIDUALS[target]}
