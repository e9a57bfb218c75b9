"""Fits the healthy drives to what was gathered from them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from windftc.core.nominal import Nominal
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.learning.lesson import DriveLesson
from windftc.diagnosis.likelihood.learning.regressors import (
    DELAY,
    FIRST_MOMENT,
    RATE,
    WIDTH,
    ramp_terms,
)
from windftc.diagnosis.likelihood.learnt_settings import LAGS, REGRESSORS, LearntDrive

Array = NDArray[np.float64]

ROUNDS = 5  # the coefficients and the colour have settled by then
FIRST_DEVIATION = 0.01 * DEGREE
LEAST_DEVIATION = 0.0005 * DEGREE  # however exact the data, no drive is predicted better
# A blade with this many times the lag of both others was not healthy. Healthy drives of one make
# differ by less, even with 50 ms more delay and 10% less frequency.
OUTLYING_LAG = 1.9
OUTLYING_DEVIATIONS = 3.0


def fit_drive(lesson: DriveLesson) -> LearntDrive:
    """Bayesian least squares with autoregressive noise (Cochrane and Orcutt's iteration).

    With X and z the whitened regressors and target, σ² the innovations' variance and a standard
    normal prior, the covariance is P = (XᵀX/σ² + I)⁻¹ and the coefficients are P·Xᵀz/σ². The
    residual's own regression on its past then gives the next whitening filter.
    """
    products = lesson.total().reshape(LAGS + 1, WIDTH, LAGS + 1, WIDTH)
    colour, variance = np.zeros(LAGS), FIRST_DEVIATION**2
    for _ in range(ROUNDS):
        whitening = np.append(1.0, -colour)
        white = np.einsum("a,aibj,b->ij", whitening, products, whitening) / variance
        covariance = _inverse(white[:-1, :-1])
        coefficients = covariance @ white[:-1, -1]
        residual = np.append(-coefficients, 1.0)
        lagged = np.einsum("i,aibj,j->ab", residual, products, residual) / lesson.count
        colour, variance = _autoregression(lagged + LEAST_DEVIATION**2 * np.eye(LAGS + 1))
    return LearntDrive(
        coefficients=tuple(coefficients.tolist()),
        doubt=tuple(np.linalg.cholesky(covariance).T[np.triu_indices(REGRESSORS)].tolist()),
        colour=tuple(colour.tolist()),
        innovation=math.sqrt(variance),
        deviation=math.sqrt(max(lagged[0, 0], variance)),
        rate=math.sqrt(products[0, RATE, 0, RATE] / lesson.count) / DELAY,
        jump=lesson.jump,
        load=math.sqrt(products[0, FIRST_MOMENT, 0, FIRST_MOMENT] / lesson.count),
    )


def _inverse(information: Array) -> Array:
    """Return (information + I)⁻¹, positive definite in spite of rounding."""
    values, vectors = np.linalg.eigh(information)
    inverse: Array = vectors / (np.clip(values, 0.0, 1e13) + 1.0) @ vectors.T
    return inverse + 1e-14 * np.eye(len(values))


def _autoregression(lagged: Array) -> tuple[Array, float]:
    """Solve the Yule-Walker equations, which always give a stable filter."""
    covariances = np.array([np.trace(lagged, lag) / (LAGS + 1 - lag) for lag in range(LAGS + 1)])
    covariances[0] *= 1.001  # so that a drift at the ends cannot make the matrix indefinite
    order = np.arange(LAGS)
    colour = np.linalg.solve(covariances[abs(order[:, None] - order)], covariances[1:])
    variance = float(covariances[0] - colour @ covariances[1:])
    if variance > 0.0 and colour.sum() < 1.0:
        return colour, variance
    return np.zeros(LAGS), float(covariances[0])


def lag_of(drive: LearntDrive, nominal: Nominal) -> tuple[float, float]:
    """Return by how long the drive trails a steady ramp, without its play, and the deviation."""
    terms = np.array(ramp_terms(nominal))
    factor = np.zeros((REGRESSORS, REGRESSORS))
    factor[np.triu_indices(REGRESSORS)] = drive.doubt
    lag = nominal.lag + 0.5 * nominal.step - terms @ drive.coefficients
    return float(lag), float(np.linalg.norm(factor @ terms))


def outlier(drives: Sequence[LearntDrive], nominal: Nominal) -> tuple[int, int] | None:
    """Return a blade that lags far more than the others, if one does, and the next slowest."""
    lags = [lag_of(drive, nominal) for drive in drives]
    *_, second, slowest = sorted(range(len(drives)), key=lambda blade: lags[blade][0])
    (lag, doubt), (other_lag, other_doubt) = lags[slowest], lags[second]
    excess = lag - OUTLYING_LAG * max(other_lag, nominal.lag)
    return (
        (slowest, second) if excess > OUTLYING_DEVIATIONS * math.hypot(doubt, other_doubt) else None
    )


def like_sibling(own: LearntDrive, sibling: LearntDrive) -> LearntDrive:
    """Return the drive that a blade should have had: its sibling's, with its own zero and gain."""
    coefficients = own.coefficients[:2] + sibling.coefficients[2:]
    return sibling.model_copy(update={"coefficients": coefficients, "jump": own.jump})
