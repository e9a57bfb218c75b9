"""Carries the laws' presets over from the 5 MW turbine to one that `model` describes."""

import cmath
import math
from typing import Any

from pydantic import ValidationError

from windftc.core.description import Rotor, shipped_description
from windftc.core.description_settings import Description, ForeAftMode
from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.settings import Drivetrain, Limits, Ratings, Settings, as_block
from windftc.core.similarity import scales_of
from windftc.core.units import DEGREE
from windftc.diagnosis.interval_bank.settings import IntervalBankSettings
from windftc.laws.baseline_torque_settings import BaselineTorqueSettings
from windftc.laws.chattering_settings import ChatteringSettings
from windftc.laws.control_settings import LawSettings
from windftc.laws.gspi_settings import GspiSettings, speed_loop_pace
from windftc.laws.hysteresis_settings import HysteresisSettings
from windftc.laws.ipc_settings import IpcSettings
from windftc.laws.mpc.settings import LONGEST_HORIZON, MpcSettings
from windftc.laws.super_twisting_settings import StaPitchSettings, StaTorqueSettings

# Of the rated torque: the most that region 2 reaches at the rated speed, so that region 2½ exists.
REGION2_TOP = 0.95
# Feedback through an actuator that lags the tower by more than 60° stiffens more than it damps.
LEAST_IN_PHASE = 0.5
IPC_SHARE = 0.5  # of the pitch rate's limit
DIGITS = 5

Keys = dict[str, Any]


class Scaling:
    """Each method below returns the factors on one law's keys, from the units of those keys."""

    def __init__(
        self,
        model: Description,
        ratings: Ratings,
        drivetrain: Drivetrain,
        limits: Limits,
        actuators: ActuatorSettings,
    ) -> None:
        self.model, self.ratings, self.drivetrain, self.limits = model, ratings, drivetrain, limits
        self.actuators = actuators
        self.scales = scales_of(model, ratings, drivetrain, limits, actuators)
        self.reference = shipped_description("barge" if model.platform else "onshore")
        self.pace = speed_loop_pace(model, self.scales)

    @classmethod
    def of(cls, data: Keys) -> "Scaling | None":
        """Take the unchecked keys of a case. A mistake in them is left for its own check."""
        blocks: dict[str, type[Settings]]
        blocks = {"ratings": Ratings, "drivetrain": Drivetrain, "limits": Limits}
        if not all(data.get(key) for key in ("model", *blocks)):
            return None
        try:
            sheets: list[Any] = [kind.model_validate(data[key]) for key, kind in blocks.items()]
            actuators = data.get("actuators") or {}
            if not isinstance(actuators, ActuatorSettings):
                actuators = ActuatorSettings.model_validate(as_block(actuators))
            sheets.append(actuators)
            return cls(Description.model_validate(data["model"]), *sheets)
        except ValidationError:
            return None

    def speed_filter_hz(self) -> float:
        """NREL sets the corner by the blade's first edgewise frequency."""
        ratio = self.model.blade.edge_hz / self.reference.blade.edge_hz
        return _rounded(_default(LawSettings, "speed_filter_hz") * max(ratio, self.scales.pace))

    def scaled(self, name: str, preset: Keys) -> Keys:
        """Return a preset for this turbine. `name` is the law's among the presets."""
        scales = self.scales
        laws: dict[str, tuple[type[Settings], dict[str, float]]] = {
            "pitch.gspi": (GspiSettings, self._gspi()),
            "pitch.sta": (StaPitchSettings, self._sta_pitch()),
            "pitch.mpc": (MpcSettings, self._mpc(plans_torque=False)),
            "pitch.joint_mpc": (MpcSettings, self._mpc(plans_torque=True)),
            "torque.sta": (StaTorqueSettings, self._sta_torque()),
            "torque.chattering": (
                ChatteringSettings,
                {"sign_gain": scales.torque * scales.generator_speed},
            ),
            "ipc": (IpcSettings, self._ipc()),
            "hysteresis": (HysteresisSettings, {"rate": scales.pace}),
        }
        settings, factors = laws.get(name, (Settings, {}))
        keys = {key: preset.get(key, _default(settings, key)) * by for key, by in factors.items()}
        if "horizon" in keys:
            keys["horizon"] = min(keys["horizon"], LONGEST_HORIZON)
        if name == "ipc":
            lead = preset.get("azimuth_lead_deg", 0.0) + self._extra_lag_deg()
            keys["azimuth_lead_deg"] = min(max(lead, 0.0), 90.0)
            keys["amplitude_max_deg"] = min(keys["amplitude_max_deg"], self._ipc_room_deg())
        if name.startswith("torque."):
            keys |= self._torque_curve()
        return preset | {key: _rounded(value) for key, value in keys.items()}

    def diagnosers(self, given: Any) -> Any:
        """Fill in the unchecked key `diagnosis`. An interval observer's poles must lie around the
        actuator's 2ζω, or its intervals grow without bound. No other default has a size."""
        if isinstance(given, list | tuple):
            return [self.diagnosers(part) for part in given]
        if str(as_block(given).get("kind")).lower() != "interval_bank":
            return given
        own, nrel = (
            a.damping_ratio * a.natural_frequency for a in (self.actuators, ActuatorSettings())
        )
        poles = {key: _default(IntervalBankSettings, key) for key in ("slow_pole", "fast_pole")}
        return {key: _rounded(pole * own / nrel) for key, pole in poles.items()} | as_block(given)

    def _torque_curve(self) -> dict[str, float]:
        """Region 2 holds the best tip-speed ratio at fine pitch. The others keep their shares."""
        ratings, ratio = self.ratings, self.drivetrain.gear_ratio
        rotor = Rotor(self.model, self.drivetrain.rotor_radius)
        # At a rotor speed of 1 rad/s the torque is the gain itself.
        table = self.model.rotor
        winds = [rotor.radius / (row * table.ratio_step) for row in range(1, len(table.torque))]
        pitch = max(self.limits.pitch_min, 0.0)
        best = max(winds, key=lambda wind: rotor.torque(wind, 1.0, pitch) / wind**3)
        gain = rotor.torque(best, 1.0, pitch) / ratio**3
        nrel = BaselineTorqueSettings()
        return {
            "cut_in_speed": nrel.cut_in_speed * self.scales.generator_speed,
            "region2_speed": nrel.region2_speed * self.scales.generator_speed,
            "region2_gain": min(gain, REGION2_TOP * ratings.torque / ratings.generator_speed**2),
            "full_load_pitch_deg": self.limits.pitch_min_deg + nrel.full_load_pitch_deg,
        }

    def _gspi(self) -> dict[str, float]:
        kp, ki = self.scales.speed_gains(self.pace)
        return {"kp": kp, "ki": ki}

    def _sta_pitch(self) -> dict[str, float]:
        """Its Ki is on the error's sign, and so is a pitch rate. Each feedback adds the damping
        ratio that it adds on the 5 MW turbine: pitch per velocity, times ∂T/∂β, over 2mω."""
        model, reference, speed = self.model, self.reference, self.scales.generator_speed
        mode, nrel = model.platform or model.tower, reference.platform or reference.tower
        # The sign keeps a floater swinging, unless it slows as much as the pitching has.
        pace = min(mode.frequency / nrel.frequency, self.pace) if model.platform else self.pace
        kp, ki = self.scales.speed_gains(pace)
        pitch_per_velocity = self._pitch_per_velocity(mode, nrel)
        factors = {"kp": kp, "ki": ki * speed}
        top = nrel.top_motion / mode.top_motion
        factors["acceleration_gain"] = pitch_per_velocity * top / (ki * speed)
        if model.platform:
            lean = nrel.platform_pitch / mode.platform_pitch
            factors["platform_gain"] = pitch_per_velocity * lean / (kp * speed)
        return factors

    def _pitch_per_velocity(self, mode: ForeAftMode, nrel: ForeAftMode) -> float:
        """It is never more than the 5 MW turbine's, which a slower actuator could not follow."""
        phase = cmath.phase(_response(self.actuators, mode.frequency))
        share = min(max(math.cos(phase), 0.0) / LEAST_IN_PHASE, 1.0)
        impedance = mode.mass * mode.frequency / (nrel.mass * nrel.frequency)
        return share * min(impedance / self.scales.thrust_sensitivity, 1.0)

    def _sta_torque(self) -> dict[str, float]:
        torque = self.scales.torque
        root = torque / math.sqrt(torque * self.scales.generator_speed)
        return {"root_gain": root, "sign_gain": torque, "acceleration_gain": torque}

    def _mpc(self, plans_torque: bool) -> dict[str, float]:
        """A rate is weighed over its limit, so another limit needs another weight."""
        scales, limits, nrel = self.scales, self.limits, Limits()
        pitch_rate = limits.pitch_rate / nrel.pitch_rate / scales.pace
        factors = {"horizon": 1.0 / self.pace, "pitch_rate_weight": pitch_rate**2}
        if plans_torque:
            torque_rate = limits.torque_rate / nrel.torque_rate / scales.torque / scales.pace
            factors["torque_rate_weight"] = torque_rate**2
        return factors

    def _ipc(self) -> dict[str, float]:
        """A root moment's sensitivity to pitch goes with the thrust's, times the radius."""
        scales = self.scales
        gain, pace = 1.0 / (scales.thrust_sensitivity * scales.radius), min(scales.rotor_speed, 1.0)
        return {
            "kp": gain,
            "ki": gain * pace,
            "low_pass_hz": scales.rotor_speed,
            "amplitude_max_deg": 1.0,
        }

    def _ipc_room_deg(self) -> float:
        """A blade that turns less in a revolution than the 5 MW turbine's can would spend all its
        rate on the offsets, and leave none for the speed loop."""
        rate = self.limits.pitch_rate_deg_s
        if rate >= Limits().pitch_rate_deg_s * self.scales.rotor_speed:
            return math.inf
        return IPC_SHARE * rate * self.drivetrain.gear_ratio / self.ratings.generator_speed

    def _extra_lag_deg(self) -> float:
        """Return by how much more than the 5 MW turbine's an actuator lags once a revolution."""
        speed = self.ratings.generator_speed / self.drivetrain.gear_ratio
        nrel = _response(ActuatorSettings(), speed / self.scales.rotor_speed)
        return cmath.phase(nrel / _response(self.actuators, speed)) / DEGREE


def _response(actuators: ActuatorSettings, frequency: float) -> complex:
    if actuators.kind == "ideal":
        return 1.0
    share = frequency / actuators.natural_frequency
    return 1.0 / complex(1.0 - share * share, 2.0 * actuators.damping_ratio * share)


def _default(settings: type[Settings], key: str) -> float:
    return float(settings.model_fields[key].default)


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")
