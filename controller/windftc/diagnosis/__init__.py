"""Fault detection and isolation. The table leads from a diagnoser's settings to its class."""

from collections.abc import Callable
from typing import Any

from windftc.diagnosis import estimating, settings
from windftc.diagnosis.base import Diagnoser
from windftc.diagnosis.gradient import Gradient
from windftc.diagnosis.interval_bank import IntervalBank
from windftc.diagnosis.likelihood import Likelihood
from windftc.diagnosis.zonotope import Zonotope
from windftc.nominal import Nominal

DIAGNOSERS: dict[type[settings.DiagnoserSettings], Callable[[Any, Nominal], Diagnoser]] = {
    settings.LikelihoodSettings: Likelihood,
    settings.IntervalBankSettings: IntervalBank,
    settings.ZonotopeSettings: Zonotope,
    settings.GradientSettings: Gradient,
    settings.DisturbanceSettings: estimating.disturbance,
    settings.UioSettings: estimating.uio,
    settings.SmoSettings: estimating.Smo,
}
