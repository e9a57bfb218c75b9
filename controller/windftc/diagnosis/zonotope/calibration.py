"""Calibrates the zonotopic observers on healthy data (Blesa et al., 2014, sections 2.3 and 4.3)."""

import bisect
import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.signal import lfilter, lfilter_zi, ss2tf

from windftc.core.errors import WindftcError
from windftc.core.nominal import Nominal
from windftc.diagnosis.zonotope import design
from windftc.diagnosis.zonotope.settings import ResidualModel, ZonotopeSettings
from windftc.estimation.lmi import Unknown, solve

Array = NDArray[np.float64]  # of one relation in one run: rows of output, first and second input

SETTLING = 10.0  # s that are left out at the start of each run
DOUBTS = np.concatenate([[0.0], np.geomspace(1e-9, 0.1, 161)])  # the values of α that are tried
SEARCH = 3.0  # a parameter stays within e³ of the data sheet's
PRECISION = 0.05  # the relative standard error that a parameter may have


def calibrate(
    name: str, runs: Sequence[Array], settings: ZonotopeSettings, nominal: Nominal
) -> ResidualModel:
    """Return one residual's nominal model, its noise bound and its smallest parameter box."""
    skip = round(SETTLING / nominal.step)
    pole = math.exp(-design.smoothing(name, settings) * nominal.step)
    smoothed = [_settled([(1 - pole) ** 2], [1, -2 * pole, pole**2], run) for run in runs]
    least = design.least_bounds(nominal)[name]
    if name not in design.GAINS:
        values = np.concatenate([run[0, skip:] for run in smoothed])
        spread = settings.deviations * np.sqrt(np.mean(values**2))
        return ResidualModel(bound=max(least + spread, np.abs(values).max()))
    gain = design.GAINS[name]
    parameters = _fit(name, smoothed if name in ("r2", "r4") else runs, skip, nominal)
    centres = [_centre(parameters, gain, run) for run in smoothed]
    errors = [np.abs(run[0] - centre)[skip:] for run, centre in zip(smoothed, centres, strict=True)]
    bound = least + settings.deviations * np.sqrt(np.mean(np.concatenate(errors) ** 2))

    def encloses(doubt: float) -> bool:
        model = ResidualModel(parameters=parameters, uncertainty=doubt, bound=bound)
        return all(
            (error <= bound + _radius(model, gain, settings.order, run, centre)[skip:]).all()
            for run, centre, error in zip(smoothed, centres, errors, strict=True)
        )

    usable = [d for d in DOUBTS if design.is_bounded(parameters, gain, d, settings.order)]
    index = bisect.bisect_left(usable, True, key=encloses)
    if index == len(usable):
        raise WindftcError(
            f"{name}: no box of parameters encloses the data. Check that the runs are healthy, "
            "or raise the zonotope's 'deviations'."
        )
    model = ResidualModel(parameters=parameters, uncertainty=usable[index], bound=bound)
    if not poles_are_placed(model, gain):
        raise WindftcError(
            f"{name}: the LMI finds no proof that the observer is as fast as the plant over the "
            "whole box. Raise the zonotope's 'deviations', which shrinks the box."
        )
    return model


def poles_are_placed(model: ResidualModel, gain: float) -> bool:
    """Check the LMI of Chilali and Gahinet (1996) at the box's corners, with one Lyapunov matrix.

    The disc reaches a quarter of the way from the plant's slowest pole to the unit circle.
    """
    nominal = np.array(model.parameters[:2])
    corners = [
        nominal * (1 + model.uncertainty * np.array(s))
        for s in itertools.product((-1, 1), repeat=2)
    ]
    slowest = min(max(np.abs(np.roots([1, *-corner])).max() for corner in corners), 1.0)
    radius = slowest + (1 - slowest) / 4
    # The state is the output and its change, scaled alike, which keeps the LMI well conditioned.
    change = math.sqrt(abs(1 - nominal.sum())) if nominal[1] else 1.0
    basis = np.array([[1, 0], [1 / change, -1 / change]]) if nominal[1] else np.eye(2)
    loops = [basis @ [corner - gain * nominal, [1, 0]] @ np.linalg.inv(basis) for corner in corners]

    def negative(p: Array) -> list[Array]:
        discs = (np.block([[-radius * p, a @ p], [p @ a.T, -radius * p]]) for a in loops)
        return [np.eye(2) - p, *discs]

    return solve([Unknown(2, 2, symmetric=True)], negative) is not None


def _fit(name: str, runs: Sequence[Array], skip: int, nominal: Nominal) -> tuple[float, ...]:
    """Least squares. An actuator's is on its simulated output, which noise does not bias."""
    if name in ("r2", "r4"):
        rows = np.hstack(
            [np.vstack([np.roll(run[0], 1), *run[1:], run[0]])[:, skip:] for run in runs]
        )
        scales = np.abs(rows[:3]).max(axis=1) + 1e-30
        pole, by_rotor, by_generator = np.linalg.lstsq(rows[:3].T / scales, rows[3])[0] / scales
        return float(pole), 0.0, float(by_rotor), float(by_generator)
    if name == "r11" and nominal.actuators.passes_through:  # the torque is its demand
        return 0.0, 0.0, 1.0, 0.0

    def parameters(logs: Array) -> tuple[float, ...]:
        values = np.exp(logs).tolist()
        if name in design.PITCH_RESIDUALS:
            return design.pitch_parameters(values[0], values[1], nominal.step)
        pole = math.exp(-values[0] * nominal.step)
        return pole, 0.0, 1 - pole, 0.0

    def errors(logs: Array) -> Array:
        gaps = [(run[0] - _centre(parameters(logs), 0.0, run))[skip:] / scale for run in runs]
        return np.concatenate(gaps)

    scale = nominal.pitch_noise if name in design.PITCH_RESIDUALS else nominal.torque_noise
    guess = [nominal.frequency, nominal.damping]
    guess = guess if name in design.PITCH_RESIDUALS else [nominal.actuators.converter_bandwidth]
    fit = least_squares(
        errors, np.log(guess), bounds=(np.log(guess) - SEARCH, np.log(guess) + SEARCH)
    )
    if np.linalg.svd(fit.jac, compute_uv=False).min() < max(np.std(fit.fun), 1.0) / PRECISION:
        raise WindftcError(
            f"{name}: the actuator moves too little in these runs to give its parameters within "
            f"{PRECISION:.0%}. Use longer runs, above rated wind."
        )
    return parameters(fit.x)


def _settled(numerator: Sequence[float], denominator: Sequence[float], signals: Array) -> Array:
    """Filter along time, from rest at the first sample."""
    start = lfilter_zi(numerator, denominator) * signals[..., :1]
    result: Array = lfilter(numerator, denominator, signals, zi=start)[0]
    return result


def _centre(parameters: Sequence[float], gain: float, run: Array) -> Array:
    a1, a2, b1, b2 = parameters
    poles = [1, -(1 - gain) * a1, -(1 - gain) * a2]
    centre = _settled([1.0], poles, b1 * run[1] + b2 * run[2])
    centre += _settled([0, gain * a1, gain * a2], poles, run[0])
    return centre


def _radius(model: ResidualModel, gain: float, order: int, run: Array, centre: Array) -> Array:
    """Return `ZonotopeObserver.radius` over a run. The generators' lengths are a linear system."""
    a1, a2, b1, b2 = np.abs(model.parameters)
    size = lfilter([0, a1, a2], 1, np.abs(centre)) + b1 * np.abs(run[1]) + b2 * np.abs(run[2])
    fresh = model.uncertainty * size + gain * (a1 + a2) * model.bound
    numerator, denominator = [1.0], [1.0, -(1 - gain + model.uncertainty) * a1]
    if a2:
        fan = design.Fan(model.parameters, gain, order)
        growth = np.array(fan.growth(model.uncertainty * a1, model.uncertainty * a2))
        hull, entry = np.abs(fan.directions)[None, :, 0], fan.entry * np.eye(order, 1)
        (numerator,), denominator = ss2tf(growth, entry, hull @ growth, hull @ entry)
    radius: Array = lfilter(numerator, denominator, fresh)
    return radius
