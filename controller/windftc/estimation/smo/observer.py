"""The modified sliding-mode observer."""

import math
from typing import ClassVar

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.units import DEGREE
from windftc.estimation.base import FaultEstimator
from windftc.estimation.motion import Motion
from windftc.estimation.smo.design import smo_matrices
from windftc.estimation.smo.settings import SmoKeys


class SmoDesign:
    """P₀ and the linear gains, each by its upper triangle, and the switching term."""

    def __init__(self, keys: SmoKeys, nominal: Nominal) -> None:
        plant = (nominal.frequency, nominal.damping, nominal.actuators.converter_bandwidth)
        found = smo_matrices(*plant, keys.state_weight, keys.output_weight)
        self.pitch_lyapunov: list[float] = found["pitch_lyapunov"]
        self.pitch_gain: list[float] = found["pitch_gain"]
        self.torque_lyapunov: float = found["torque_lyapunov"]
        self.torque_gain: float = found["torque_gain"]
        self.top_gain: float = keys.alpha * found["fault_norm"]
        self.delta = keys.delta

    def switching_gain(self, free_error: float, step: float) -> float:
        """Return eq. 40's gain α‖P₀D̃₂‖·e/(e + δ), at the e = ‖P₀ε‖ that it leaves after a step."""
        slack = self.delta - free_error
        root = math.sqrt(
            slack * slack + 4.0 * (1.0 + step * self.top_gain) * free_error * self.delta
        )
        error = (root - slack) / (2.0 * (1.0 + step * self.top_gain))
        return self.top_gain * error / (error + self.delta)


class TorqueObserver(Part):
    """The observer's torque state, on the reading less the healthy converter's."""

    state: ClassVar[tuple[str, ...]] = ("estimate",)

    def __init__(self, nominal: Nominal, design: SmoDesign) -> None:
        self.design = design
        self.step = nominal.step
        self.bandwidth = nominal.actuators.converter_bandwidth
        self.unit = nominal.scales.torque  # α and δ are meant for the 5 MW generator's torques
        self.estimate = 0.0

    def update(self, deviation: float) -> float:
        """Return f₁, the fault as an addition to the torque demand."""
        design, half = self.design, 0.5 * self.step * self.bandwidth
        deviation /= self.unit
        free = (1.0 - half) * self.estimate - (1.0 + half) * deviation
        gain = design.switching_gain(abs(design.torque_lyapunov * free), self.step)
        error = free / (1.0 + half + self.step * (design.torque_gain + gain))
        self.estimate = deviation + error if abs(deviation + error) > 1e-30 else 0.0
        return -gain * error / self.bandwidth * self.unit


class SlidingModeObserver(FaultEstimator):
    """The pitch states of Taouil et al.'s observer (eqs. 13, 39 and 40), in degrees.

    The paper measures the pitch rate, and here it is a central difference. The switching term is
    far too stiff for an explicit step, so it is solved for, with the rest by the trapezoidal rule.
    """

    state: ClassVar[tuple[str, ...]] = ("motion", "rate_estimate", "angle_estimate")

    def __init__(self, nominal: Nominal, design: SmoDesign) -> None:
        super().__init__()
        self.motion = Motion(nominal, 0.0, 0)
        self.design = design
        self.step = nominal.step
        self.stiffness = nominal.frequency * nominal.frequency
        self.friction = 2.0 * nominal.damping * nominal.frequency
        self.rate_estimate = 0.0
        self.angle_estimate = 0.0

    def rest_at(self, angle: float) -> None:
        self.motion.rest_at(angle)
        self.rate_estimate = self.angle_estimate = 0.0

    def update(self, angle: float, feedback: float, last_demand: float) -> None:
        motion, design, step, half = self.motion, self.design, self.step, self.step / 2.0
        motion.update(angle, feedback, last_demand)
        rate, off = motion.off.rate / DEGREE, motion.off.value / DEGREE
        # The output errors that the step would leave without any injection
        rates, angles = self.rate_estimate + rate, self.angle_estimate + off
        first = self.rate_estimate - rate - half * (self.friction * rates + self.stiffness * angles)
        second = self.angle_estimate - off + half * rates
        p11, p12, p22 = design.pitch_lyapunov
        x, y = p11 * first + p12 * second, p12 * first + p22 * second
        gain = design.switching_gain(math.sqrt(x * x + y * y), step)
        g11, g12, g22 = design.pitch_gain
        m11, m22 = 1.0 + half * self.friction + step * (g11 + gain), 1.0 + step * (g22 + gain)
        m12, m21 = half * self.stiffness + step * g12, step * g12 - half
        determinant = m11 * m22 - m12 * m21
        rate_error = (m22 * first - m12 * second) / determinant
        self.rate_estimate = rate + rate_error
        self.angle_estimate = off + (m11 * second - m21 * first) / determinant
        if abs(self.rate_estimate) + abs(self.angle_estimate) < 1e-30:  # stay clear of subnormals
            self.rate_estimate = self.angle_estimate = 0.0
        self.fault = -gain * rate_error / self.stiffness * DEGREE
        self.angle = 0.5 * (motion.angle.latest + motion.angle.value)
