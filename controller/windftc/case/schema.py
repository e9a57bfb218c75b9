"""The keys of a case that the controller reads."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    SerializeAsAny,
    field_serializer,
    field_validator,
    model_serializer,
    model_validator,
)

from windftc.case.defaults import with_defaults
from windftc.case.file import CaseFile
from windftc.case.hardware_checks import check_faults_fit, refuse_what_needs_a_structure
from windftc.case.idle import find_refusals, refuse, without_idle_keys
from windftc.case.presets import fill_presets, spell_out_control
from windftc.case.rotor_checks import check_rotor_faults, check_rotor_methods
from windftc.case.scaling import Scaling
from windftc.case.supervision import fill_supervisor
from windftc.core.description import shipped_description
from windftc.core.description_settings import Description
from windftc.core.errors import notify
from windftc.core.hardware_settings import DRIVES, ActuatorSettings
from windftc.core.sensor_settings import SensorSettings
from windftc.core.settings import (
    BadKey,
    Drivetrain,
    Idle,
    Limits,
    PartSettings,
    Ratings,
    Settings,
    one_of,
)
from windftc.core.similarity import Scales, scales_of
from windftc.core.turbines import DEFAULT_TURBINE, MODELLED_TURBINES, Plant, Traits, traits_of
from windftc.diagnosis import DIAGNOSERS
from windftc.diagnosis.rotor.settings import RotorSettings
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.diagnosis.zonotope.settings import ZonotopeSettings
from windftc.hardware import FAULTS, PLANT_FAULTS
from windftc.hardware.fault_settings import (
    STRUCTURE_SENSORS,
    DrivetrainLossSettings,
    FaultSettings,
    PitchRunawaySettings,
    SensorFaultSettings,
)
from windftc.laws.control_settings import UNFILTERED
from windftc.own.control_settings import ControlSettings
from windftc.own.settings import (
    OwnPartSettings,
    PythonClass,
    anchor_paths,
    diagnoser_or_own,
    fault_or_own,
    own_parts,
)
from windftc.supervisor.safe_stop_settings import SafeStopSettings
from windftc.supervisor.settings import SupervisorSettings
from windftc.tolerance import COMPENSATORS
from windftc.tolerance.settings import CompensatorSettings

# Format 2 leaves the idle keys out of a filled-in case, and gives users' code a seed of its own.
CASE_FORMAT = 2

# The host simulates these, so the library skips them.
ENVIRONMENT_KEYS = (
    "description",
    "duration",
    "time_step",
    "start",
    "start_azimuth_deg",
    "wind",
    "waves",
    "channels",
    "scoring",
    "checksums",
)


# Their defaults are the 5 MW turbine's, which would mislead on any other.
OWN_TURBINE_KEYS = {
    "ratings": ("power", "efficiency", "generator_speed"),
    "limits": ("pitch_rate_deg_s", "torque_max", "torque_rate"),
    "drivetrain": ("gear_ratio", "inertia", "rotor_radius"),
}

FaultChoice = Annotated[SerializeAsAny[FaultSettings], fault_or_own([*FAULTS, *PLANT_FAULTS])]
DiagnoserChoice = Annotated[SerializeAsAny[DiagnoserSettings], diagnoser_or_own(DIAGNOSERS)]
CompensatorChoice = Annotated[
    SerializeAsAny[CompensatorSettings], one_of([*COMPENSATORS, SafeStopSettings])
]


class ControllerCase(Settings):
    """All that the library needs to control, disturb and diagnose one turbine."""

    format: int = Field(default=CASE_FORMAT, ge=1, description="Version of the case format")
    seed: int = Field(
        default=1, ge=0, lt=2**31, description="Of the wind, the waves and the sensor noise"
    )
    turbine: str = Field(
        default=DEFAULT_TURBINE, description="Selects the presets and the MPC's model"
    )
    ratings: Ratings = Field(default_factory=Ratings)
    drivetrain: Drivetrain = Field(default_factory=Drivetrain)
    limits: Limits = Field(default_factory=Limits)
    control: ControlSettings = Field(default_factory=ControlSettings)
    actuators: Annotated[ActuatorSettings, one_of([ActuatorSettings], "modelled")] = Field(
        default_factory=ActuatorSettings
    )
    sensors: SensorSettings = Field(default_factory=SensorSettings)
    faults: tuple[FaultChoice, ...] = Field(default=(), description="The faults, which may overlap")
    diagnosis: tuple[DiagnoserChoice, ...] = Field(default=(), description="The diagnosers")
    tolerance: tuple[CompensatorChoice, ...] = Field(
        default=(), description="The compensators, and the safe stop"
    )
    supervisor: SupervisorSettings | None = Field(
        default=None, description="Starts, stops and yaw control: true, false, or its keys"
    )
    model: Description | None = Field(
        default=None, description="Your own turbine's tables and modes, from `windftc tune`"
    )
    log_file: bool = Field(
        default=True, description="The library writes its channels to RUN.windftc.outb"
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_presets(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        traits = traits_of(data.get("turbine"), data.get("model"))
        if isinstance(data.get("control"), dict | str):
            data = data | {"control": spell_out_control(data["control"])}
            if "production" in data["control"] and data.get("supervisor") is None:
                data["supervisor"] = True
        data = fill_supervisor(with_defaults(data, traits.defaults), traits)
        control = data.get("control") or {}
        if not isinstance(control, dict):
            return data
        scaling = Scaling.of(data) if traits.plant is Plant.DECK else None
        if scaling and data.get("diagnosis"):
            data["diagnosis"] = scaling.diagnosers(data["diagnosis"])
        return data | {"control": fill_presets(control, traits, scaling)}

    @field_serializer("supervisor")
    def _false_when_off(self, supervisor: Settings | None) -> Any:
        return False if supervisor is None else supervisor.model_dump(mode="json")

    @field_validator("faults", "diagnosis", "tolerance", mode="before")
    @classmethod
    def _as_list(cls, parts: Any) -> Any:
        if parts is None:
            return ()
        return [parts] if isinstance(parts, str | dict) else parts

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.format > CASE_FORMAT:
            raise BadKey(("format",), f"this release reads up to format {CASE_FORMAT}. Upgrade it.")
        groups: dict[str, tuple[PartSettings, ...]]
        groups = {"faults": self.faults, "diagnosis": self.diagnosis, "tolerance": self.tolerance}
        for key, parts in groups.items():
            for index, part in enumerate(parts):
                if part.needs_actuator_dynamics and self.actuators.kind == "ideal":
                    raise BadKey(
                        (key, index),
                        f"{part.kind} needs actuator dynamics, and ideal actuators have none. "
                        "Remove it, or set 'actuators: modelled', or 'actuators: host' if your "
                        "deck or library has an actuator of its own.",
                    )
        if self.control.production and self.known_model is None:
            cause = (
                "production needs the turbine's `model`, which `windftc tune` writes for a deck."
            )
            raise BadKey(("control",), cause)
        if self.control.pitch.kind == "mpc" and self.known_model is None:
            shipped = ", ".join(MODELLED_TURBINES)
            cause = f"the MPC has models of {shipped}, and of a deck after `windftc tune`."
            raise BadKey(("turbine",), cause)
        if self.control.hysteresis and self.limits.torque_max <= self.ratings.torque:
            raise BadKey(("control", "hysteresis"), "needs a torque_max above the rated torque.")
        for key, noun in (("diagnosis", "diagnoser"), ("tolerance", "compensator")):
            if len({part.kind for part in groups[key]}) < len(groups[key]):
                raise BadKey((key,), f"a {noun} may be listed only once.")
        return self

    @model_validator(mode="after")
    def _check_hardware(self) -> Self:
        check_faults_fit(self.faults, self.actuators)
        check_rotor_faults(self.faults, self.traits, self.supervisor)
        check_rotor_methods(self.diagnosis, self.tolerance, self.traits, bool(self.known_model))
        if self.traits.is_benchmark:
            refuse_what_needs_a_structure(self.actuators, self.sensors)
        return self

    @model_validator(mode="after")
    def _check_faults(self) -> Self:
        for index, fault in enumerate(self.faults):
            if getattr(fault, "number", 1) == 2 and not self.sensors.duplicated:
                cause = "there is no second sensor. Set 'sensors: {duplicated: true}'."
                raise BadKey(("faults", index, "number"), cause)
            if isinstance(fault, DrivetrainLossSettings) and not self.traits.is_benchmark:
                raise BadKey(("faults", index), f"{fault.kind} needs 'turbine: benchmark'.")
            top = self.limits.pitch_rate_deg_s
            if isinstance(fault, PitchRunawaySettings) and (fault.rate_deg_s or top) > top:
                cause = f"no blade moves faster than limits.pitch_rate_deg_s, {top:g}."
                raise BadKey(("faults", index, "rate_deg_s"), cause)
        return self

    @model_validator(mode="after")
    def _check_tolerance(self) -> Self:
        rivals = [part.kind for part in self.tolerance if part.compensates_pitch]
        if len(rivals) > 1:
            cause = f"{' and '.join(rivals)} would each make up for the same fault. Keep one."
            raise BadKey(("tolerance",), cause)
        kinds = {diagnoser.kind for diagnoser in self.diagnosis}
        for index, part in enumerate(self.tolerance):
            if part.needs_diagnosis and not kinds:
                cause = f"a diagnosis switches {part.kind} in. Add 'diagnosis: [likelihood]'."
                raise BadKey(("tolerance", index), cause)
        if self.supervisor is not None and self.traits.is_benchmark:
            raise BadKey(("supervisor",), "the benchmark's rotor cannot idle, brake or yaw.")
        return self

    @model_validator(mode="after")
    def _check_own_turbine(self) -> Self:
        if not self.has_own_turbine:
            if self.model is not None:
                raise BadKey(
                    ("model",), f"the {self.turbine} turbine has its own. Remove this key."
                )
            return self
        missing = [
            f"{block}.{key}"
            for block, keys in OWN_TURBINE_KEYS.items()
            for key in keys
            if key not in getattr(self, block).model_fields_set
        ]
        if missing:
            cause = "the defaults are the NREL 5 MW turbine's. For your own, set"
            raise BadKey(("turbine",), f"{cause} {', '.join(missing)}.")
        if self.model is not None:
            for key in ("pitch", "torque"):
                if getattr(self.control, key).kind.startswith("benchmark"):
                    cause = "the 4.8 MW benchmark's laws are part of it, and do not scale."
                    raise BadKey(("control", key), f"{cause} Choose gspi and baseline.")
            return self
        for index, part in enumerate(self.diagnosis):
            if isinstance(part, ZonotopeSettings) and not {"r2", "r4"} <= part.residuals.keys():
                cause = "its residuals r2 and r4 model the NREL 5 MW rotor. Calibrate them first"
                raise BadKey(("diagnosis", index), f"{cause}, or start from `windftc tune`.")
        return self

    @model_validator(mode="after")
    def _check_derating(self) -> Self:
        if self.supervisor is None or self.supervisor.derating is None:
            return self
        key, control = ("supervisor", "derating"), self.control
        if not self.has_rotor_diagnosis:
            raise BadKey(key, "rotor's verdicts switch it on. Add 'diagnosis: [rotor]'.")
        if control.hysteresis:
            raise BadKey(key, "control.hysteresis moves the same set points. Keep one.")
        if deaf := {control.pitch.kind, control.torque.kind} & UNFILTERED:
            raise BadKey(key, f"the {min(deaf)} law does not take the supervisor's set points.")
        return self

    def idle_keys(self) -> Iterable[Idle]:
        if self.actuators.kind == "ideal":
            keys = ["converter_bandwidth", "frequency_error", "damping_error"]
            # Users' classes are shown the data sheet.
            keys += [] if self.python_classes() else ["natural_frequency", "damping_ratio"]
            paths = " ".join(f"actuators.{key}" for key in keys)
            yield Idle(paths, "actuators.kind", "ideal actuators have no dynamics")
        if self.actuators.kind == "host":
            yield Idle(
                "actuators.converter_bandwidth", "actuators.kind", "the torque passes through"
            )
        if self.control.pitch.kind == "mpc" and not self.traits.floats:
            yield Idle("control.pitch.platform_max_deg", "turbine", "it does not float")
        if self.control.production and (model := self.known_model):
            if model.platform is None:
                yield Idle("control.production.platform_damping", "turbine", "it does not float")
            if model.shaft is None:
                yield Idle("control.production.drivetrain_damping", "turbine", "its shaft is rigid")

    @model_serializer(mode="wrap")
    def _only_keys_with_effect(self, serialize: Any) -> Any:
        keys = without_idle_keys(serialize(self), self)
        if not self.control.production:
            keys.get("control", {}).pop("production", None)
        return {key: value for key, value in keys.items() if key != "model" or value}

    @property
    def traits(self) -> Traits:
        return traits_of(self.turbine, self.model)

    @property
    def has_own_turbine(self) -> bool:
        return self.traits.plant is Plant.DECK

    @property
    def known_model(self) -> Description | None:
        """The turbine's description, which the benchmark and an untuned deck lack."""
        return shipped_description(self.turbine.lower()) if self.traits.has_model else self.model

    @property
    def scales(self) -> Scales:
        """How the turbine compares with the 5 MW one. They are all 1 but on a tuned deck."""
        if self.model is None:
            return Scales()
        return scales_of(self.model, self.ratings, self.drivetrain, self.limits, self.actuators)

    @property
    def safe_stop(self) -> SafeStopSettings | None:
        return next((part for part in self.tolerance if isinstance(part, SafeStopSettings)), None)

    @property
    def has_rotor_diagnosis(self) -> bool:
        return any(isinstance(part, RotorSettings) for part in self.diagnosis)

    def python_classes(self) -> list[PythonClass]:
        parts = (*self.faults, *self.diagnosis)
        law = [self.control.python] if self.control.python else []
        return law + [part.python for part in parts if isinstance(part, OwnPartSettings)]

    def failing_sensors(self) -> tuple[str, ...]:
        """Name the blocks in `sensors` of those that have a fault."""
        names = [fault.sensor for fault in self.faults if isinstance(fault, SensorFaultSettings)]
        return tuple(STRUCTURE_SENSORS.get(name, name) for name in names)

    def inexact_sensors(self) -> set[str]:
        return {*self.sensors.inexact(), *self.failing_sensors()}

    def needs_blade_loads(self) -> bool:
        """Say whether the root moments and the azimuth must be read from the host."""
        sensed = not self.inexact_sensors().isdisjoint(("root_moment", "azimuth"))
        hardware = self.actuators.feels_loads or sensed
        diagnosis = self.has_rotor_diagnosis or any(part.reads_moments for part in self.diagnosis)
        return hardware or diagnosis or self.control.ipc is not None

    def needs_platform_motion(self) -> bool:
        pitch = self.control.pitch
        return pitch.platform_gain > 0 or (
            pitch.kind in ("mpc", "production") and self.traits.floats
        )

    def reason_for_individual_pitch(self) -> str | None:
        """Say why the blades may move apart, if they may."""
        for fault in self.faults:
            if fault.moves_blade:
                return f"the fault {fault.kind} acts on {fault.target} alone"
        if self.control.ipc:
            return "individual pitch control is on"
        for part in (*self.diagnosis, *self.tolerance):
            if part.moves_blades_apart:
                return f"{part.kind} gives each blade its own demand"
        if self.actuators.position_loop == "measured":
            return "each blade's position loop runs on its own sensor"
        if self.actuators.kind in DRIVES or self.actuators.droop_deg:
            return "each blade's actuator bears its own load"
        return None


def open_case(path: Path, is_shipped: bool = False) -> CaseFile:
    """Read a case's keys, unchecked."""
    source = CaseFile(path, is_shipped)
    if not source.data:
        notify(f"{path} sets no key, so every key has its default.")
    anchor_paths(source.data, path.parent)
    # Only a stored run of users' code stays in format 1, so that the code draws the same numbers.
    if source.data.get("format") == "1" and not (source.is_ours and own_parts(source.data)):
        source.data["format"] = CASE_FORMAT
    return source


def load_controller_case(path: Path) -> ControllerCase:
    source = open_case(path)
    case = source.validate(ControllerCase, ignore=ENVIRONMENT_KEYS)
    refuse(find_refusals(source, case))
    return case
