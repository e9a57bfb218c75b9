"""Fault detection and isolation. The table leads from a diagnoser's settings to its class."""

from collections.abc import Callable
from typing import Any

from windftc.diagnosis.base import Diagnoser
from windftc.diagnosis.interval_bank import IntervalBank
from windftc.diagnosis.settings import DiagnoserSettings, IntervalBankSettings
from windftc.nominal import Nominal

DIAGNOSERS: dict[type[DiagnoserSettings], Callable[[Any, Nominal], Diagnoser]] = {
    IntervalBankSettings: IntervalBank,
}
