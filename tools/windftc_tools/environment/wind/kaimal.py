"""IEC 61400-1 (edition 3) Kaimal turbulence by the method of Veers (1988).

As in TurbSim, only the along-wind component is coherent in space, and each component is scaled to
its exact standard deviation at the hub. PyConTurb does this job too, but took 104 s and 635 MB for
the default case.
"""

from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from windftc_tools.arrays import Array
from windftc_tools.case.iec import turbulence_scale
from windftc_tools.environment.wind.box import TIME_STEP, WindBox
from windftc_tools.formats.bts import write_bts

# For the components u, v and w, in terms of the u deviation and the turbulence scale parameter.
DEVIATIONS = (1.0, 0.8, 0.5)
LENGTH_SCALES = (8.1, 2.7, 0.66)
COHERENCE_DECAY = 12.0
NO_COHERENCE = 1e-3  # between neighbours, below which points count as independent


def generate(box: WindBox, path: Path) -> None:
    spacing = box.size / (box.points - 1)
    offsets = np.linspace(-box.size / 2, box.size / 2, box.points)
    tower = np.arange(box.hub_height + offsets[0], 0.0, -spacing)
    y = np.concatenate([np.tile(offsets, box.points), np.zeros_like(tower)])
    z = np.concatenate([np.repeat(box.hub_height + offsets, box.points), tower])
    steps = round(box.duration / TIME_STEP) if box.turbulence > 0 else 2
    velocity = np.zeros((3, steps, len(y)), np.float32)
    if box.turbulence > 0:
        distance = np.hypot(y - y[:, None], z - z[:, None])
        # The matrices are too small to gain from threads, which stall on a busy machine.
        with threadpool_limits(1):
            for component in range(3):
                velocity[component] = _fluctuation(box, component, distance, steps)
    velocity[0] += box.speed * (z / box.hub_height) ** box.shear
    write_bts(path, velocity, box.points, spacing, box.duration / steps, box.speed, box.hub_height)


def _fluctuation(box: WindBox, component: int, distance: Array, steps: int) -> Array:
    scale = turbulence_scale(box.hub_height)
    frequency = np.arange(1, steps // 2 + 1) / box.duration
    generator = np.random.default_rng([box.seed, component])
    phases = generator.uniform(0, 2 * np.pi, (len(frequency), len(distance))).astype(np.float32)
    spectrum = np.zeros((len(frequency) + 1, len(distance)), np.complex64)
    spectrum[1:] = np.exp(1j * phases)
    if component == 0:
        decays = COHERENCE_DECAY * np.hypot(frequency / box.speed, 0.12 / (8.1 * scale))
        # The top tower point is also a point of the grid, so the diagonal needs a little help.
        jitter = 1e-9 * np.eye(len(distance))
        distances, places = np.unique(distance, return_inverse=True)  # few, on a grid
        for index in np.flatnonzero(np.exp(-decays * distance[0, 1]) > NO_COHERENCE):
            factor = np.linalg.cholesky(np.exp(-decays[index] * distances).take(places) + jitter)
            line = spectrum[index + 1]
            spectrum[index + 1] = factor @ line.real + 1j * (factor @ line.imag)
    length = LENGTH_SCALES[component] * scale
    spectrum[1:] *= ((1 + 6 * frequency * length / box.speed) ** (-5 / 6))[:, None]
    series: Array = np.fft.irfft(spectrum, steps, axis=0)
    series *= (
        DEVIATIONS[component] * box.turbulence * box.speed / series[:, box.points**2 // 2].std()
    )
    return series
