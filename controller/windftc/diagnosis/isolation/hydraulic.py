"""Finds the hydraulic fault, and its severity, that an estimate of the parameters points to."""

import math
from typing import Final

from windftc.core.hydraulics import FAULTY, HEALTHY_DAMPING, extra_inertia_and_lag
from windftc.core.nominal import Nominal
from windftc.diagnosis.base import HEALTHY, HYDRAULIC_LEAKAGE, UNKNOWN, VERDICTS
from windftc.estimation.window_fit import Estimate

SURE: Final = 0.985  # the probability that a name needs
# A mild fault of one kind has the lag of a full fault of another, and in noise only the lag shows.
# `severities: published` takes the full one for the likely one, unless the inertia speaks against
# it.
PARTIAL_ODDS: Final = 0.015
MILDEST_PUBLISHED: Final = 30  # per cent
MILDEST: Final = 10
PARAMETER_DEVIATION: Final = 0.03  # of the data sheet's frequency and damping ratio, relative
WORST_FIT: Final = 14.0  # χ², with two degrees of freedom: one fit in a thousand is worse
LAG_MARGIN: Final = 1.2  # over the lag of the milder faults, past which only a leak is left
LAG_DEVIATIONS: Final = 4.0  # by which the estimate must pass that lag
SLOWED_DEVIATIONS: Final = 3.0  # by which it must pass the healthy one, with the alarm already up
LARGEST_MISFIT: Final = 600.0  # keeps exp(-χ²/2) above zero
# A learnt lag is partly a delay, which no fault scales, and the drive need not be of second order.
# So a fault's effect on it is known only roughly. These are relative deviations.
OWN_LAG_SHARE: Final = 0.8
LEAST_OWN_LAG: Final = 0.05  # s
LEARNT_LAG_DEVIATION: Final = 0.25
LEARNT_INERTIA_DEVIATION: Final = 0.45
LEARNT_DELAY_DEVIATION: Final = 0.04  # s; an extra lag that shows so late looks like inertia
LEARNT_DRIFT: Final = 0.03  # of the healthy lag and inertia


class Candidate:
    """A kind at one severity: its inertia and lag, and their covariance."""

    def __init__(self, verdict: int, severity: float, odds: float, change: tuple[float, float]):
        self.verdict = verdict
        self.severity = severity
        self.odds = odds
        self.inertia, self.lag = change
        self.inertia_variance = 0.0
        self.covariance = 0.0
        self.lag_variance = 0.0


class Identification:
    def __init__(self, blocks: int) -> None:
        self.blocks = blocks
        self.verdict = UNKNOWN
        self.probability = 0.0
        self.severity = 0.0
        self.is_past_milder_faults = False
        self.has_slowed = False
        self.extra_lag = 0.0
        self.kinds = 0  # not ruled out: 1 for air, 2 for pump wear and 4 for a leak, added up


class Identifier:
    """Weighs every kind and severity by Bayes's rule.

    P(kind) ∝ Σ odds·exp(-χ²/2)/√det C over its severities. χ² is the distance from the estimated
    inertia and lag to the candidate's, and C the sum of their two covariances.
    """

    def __init__(self, candidates: list[Candidate], favours_published: bool) -> None:
        self.allows_for_bias = not favours_published  # the fit has none at those severities
        self.candidates = candidates
        self.healthy = candidates[0]
        milder = [c.lag for c in candidates if c.verdict != HYDRAULIC_LEAKAGE]
        self.milder_lag = LAG_MARGIN * max(milder)

    @staticmethod
    def for_data_sheet(favours_published: bool, nominal: Nominal) -> "Identifier":
        """Take estimates of the whole inertia and lag."""
        candidates = _candidates(nominal.frequency, nominal.damping, favours_published, nominal)
        for candidate in candidates:
            candidate.inertia += nominal.inertia
            candidate.lag += nominal.lag
            inertia = 2.0 * PARAMETER_DEVIATION * candidate.inertia
            lag = PARAMETER_DEVIATION * candidate.lag
            candidate.inertia_variance = inertia * inertia
            candidate.covariance = inertia * lag
            candidate.lag_variance = 2.0 * lag * lag
        return Identifier(candidates, favours_published)

    @staticmethod
    def for_learnt(own_lag: float, favours_published: bool, nominal: Nominal) -> "Identifier":
        """Take estimates of what has been added to a drive whose healthy lag is `own_lag`."""
        lag = max(OWN_LAG_SHARE * own_lag, LEAST_OWN_LAG)
        frequency = 2.0 * HEALTHY_DAMPING / lag
        candidates = _candidates(frequency, HEALTHY_DAMPING, favours_published, nominal)
        for candidate in candidates:
            candidate.inertia_variance = (
                (LEARNT_INERTIA_DEVIATION * candidate.inertia) ** 2
                + (LEARNT_DELAY_DEVIATION * candidate.lag) ** 2
                + (2.0 * LEARNT_DRIFT / frequency**2) ** 2
            )
            spread = LEARNT_LAG_DEVIATION * candidate.lag
            candidate.covariance = spread * LEARNT_LAG_DEVIATION * candidate.inertia
            candidate.lag_variance = spread * spread + (LEARNT_DRIFT * lag) ** 2
        identifier = Identifier(candidates, favours_published)
        identifier.milder_lag *= 1.0 + 2.0 * LEARNT_LAG_DEVIATION
        return identifier

    def identify(self, estimate: Estimate) -> Identification:
        weights = [0.0] * (HYDRAULIC_LEAKAGE + 1)
        misfits = [math.inf] * len(weights)
        severities = [0.0] * len(weights)
        bias = estimate.inertia_bias if self.allows_for_bias else 0.0
        for candidate in self.candidates:
            kind = candidate.verdict
            misfit, spread = _misfit(estimate, bias, candidate)
            weights[kind] += candidate.odds * math.exp(-0.5 * min(misfit, LARGEST_MISFIT)) / spread
            if misfit < misfits[kind]:
                misfits[kind], severities[kind] = misfit, candidate.severity
        found, best = Identification(estimate.blocks), weights.index(max(weights))
        found.verdict, found.severity, total = best, severities[best], sum(weights)
        found.probability = weights[best] / total if misfits[best] < WORST_FIT else 0.0
        least_lag = estimate.lag - LAG_DEVIATIONS * math.sqrt(estimate.lag_variance)
        found.is_past_milder_faults = least_lag > self.milder_lag
        found.extra_lag = estimate.lag - self.healthy.lag
        spread = math.sqrt(estimate.lag_variance + self.healthy.lag_variance)
        found.has_slowed = found.extra_lag > SLOWED_DEVIATIONS * spread
        for index, name in enumerate(FAULTY):
            kind = VERDICTS.index(name)
            if weights[kind] > (1.0 - SURE) * total and misfits[kind] < WORST_FIT:
                found.kinds += 1 << index
        return found


def remaining_kinds(kinds: int) -> list[str]:
    """Spell out `Identification.kinds`."""
    return [name for index, name in enumerate(FAULTY) if kinds >> index & 1]


def _candidates(
    frequency: float, damping: float, favours_published: bool, nominal: Nominal
) -> list[Candidate]:
    """List health, and what each kind adds at each severity. An electric drive has none of them."""
    candidates = [Candidate(HEALTHY, 0.0, 1.0, (0.0, 0.0))]
    if str(nominal.actuators.kind) == "electric":
        return candidates
    for kind in FAULTY:
        for percent in range(MILDEST_PUBLISHED if favours_published else MILDEST, 101):
            odds = 1.0 / (101 - MILDEST)
            if favours_published:
                odds = 1.0 if percent == 100 else PARTIAL_ODDS / (100 - MILDEST_PUBLISHED)
            change = extra_inertia_and_lag(frequency, damping, kind, percent / 100)
            candidates.append(Candidate(VERDICTS.index(kind), percent / 100, odds, change))
    return candidates


def _misfit(estimate: Estimate, bias: float, candidate: Candidate) -> tuple[float, float]:
    """Return χ² and the root of the covariance's determinant."""
    x, y = estimate.inertia - candidate.inertia, estimate.lag - candidate.lag
    first = estimate.inertia_variance + bias * bias + candidate.inertia_variance
    both = estimate.covariance + candidate.covariance
    second = estimate.lag_variance + candidate.lag_variance
    determinant = max(first * second - both * both, 1e-30)
    misfit = (second * x * x - 2.0 * both * x * y + first * y * y) / determinant
    return max(misfit, 0.0), math.sqrt(determinant)
