"""The record of irregular waves that drives both engines."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windftc_tools.arrays import Array
from windftc_tools.turbines.model import GRAVITY

TIME_STEP = 0.25
HIGHEST_FREQUENCY = 3.0  # rad/s
SHORTEST = 600.0  # s; a shorter record would resolve the spectrum's peak poorly
STREAM = 100  # keeps the phases apart from those of the wind, which has the same seed


@dataclass(frozen=True, eq=False)
class WaveRecord:
    """Long-crested linear waves, whose record repeats after `steps`."""

    steps: int
    depth: float
    frequencies: Array
    amplitudes: Array  # complex: the elevation at x = 0 is the real part of Σ a·exp(iωt)
    time_step: float = TIME_STEP
    direction: float = 0.0  # in which they travel, anticlockwise from downwind

    @property
    def duration(self) -> float:
        return self.steps * self.time_step

    @property
    def wavenumbers(self) -> Array:
        """Solve ω² = g·k·tanh(k·depth) by Newton's method."""
        deep = self.frequencies**2 / GRAVITY
        number = deep / np.sqrt(np.tanh(deep * self.depth))
        for _ in range(5):
            tanh = np.tanh(number * self.depth)
            number -= (number * tanh - deep) / (tanh + number * self.depth * (1 - tanh**2))
        return np.asarray(number)

    def series(self, transfer: ArrayLike = 1.0, x: float = 0.0) -> Array:
        """Return a response over time at `x`. Frequency, and then time, is the last axis."""
        lines = np.multiply(transfer, self.amplitudes * np.exp(-1j * x * self.wavenumbers))
        spectrum = np.concatenate([np.zeros((*lines.shape[:-1], 1)), lines], axis=-1)
        return np.asarray(np.fft.irfft(spectrum, self.steps) * self.steps / 2)

    def velocity_transfer(self, z: ArrayLike) -> tuple[Array, Array]:
        """Return the downwind and the upward water velocity per metre of elevation (Airy)."""
        number = self.wavenumbers
        surface = np.exp(np.multiply.outer(z, number))
        bed = np.exp(-np.multiply.outer(np.add(z, 2 * self.depth), number))
        scale = self.frequencies / (1 - np.exp(-2 * number * self.depth))
        return scale * (surface + bed), 1j * scale * (surface - bed)


def make_waves(
    height: float, period: float, seed: int, duration: float, depth: float
) -> WaveRecord:
    """Draw random phases for a JONSWAP sea whose significant height is exactly `height`."""
    from scipy.fft import next_fast_len

    # SeaState needs an even count of steps that has only small prime factors.
    steps = 2 * next_fast_len(math.ceil(max(SHORTEST, duration + 10) / TIME_STEP / 2), real=True)
    spacing = 2 * np.pi / (steps * TIME_STEP)
    frequencies = spacing * np.arange(1, math.ceil(HIGHEST_FREQUENCY / spacing))
    shape = jonswap_shape(frequencies, period, peak_enhancement(height, period))
    sizes = height / 4 * np.sqrt(2 * shape / shape.sum())
    phases = np.random.default_rng([seed, STREAM]).uniform(0, 2 * np.pi, len(frequencies))
    return WaveRecord(steps, depth, frequencies, sizes * np.exp(1j * phases))


def peak_enhancement(height: float, period: float) -> float:
    """Return the one that IEC 61400-3 gives."""
    steepness = period / math.sqrt(height) if height > 0 else math.inf
    return min(max(math.exp(5.75 - 1.15 * steepness), 1.0), 5.0)


def jonswap_shape(frequencies: Array, period: float, enhancement: float) -> Array:
    """Return the spectrum up to a factor."""
    ratio = frequencies * period / (2 * np.pi)
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = enhancement ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return np.asarray(ratio**-5 * np.exp(-1.25 * ratio**-4) * peak)
