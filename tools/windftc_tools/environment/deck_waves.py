"""A deck's waves, drawn as OpenFAST draws them, so that both engines meet the same sea."""

import math
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from windftc.core.errors import notify
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.environment.waves import WaveRecord, jonswap_shape, peak_enhancement
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.elastodyn import positive
from windftc_tools.turbines.deck.sea_state import sea_file, sea_value
from windftc_tools.turbines.deck.tables import as_number
from windftc_tools.turbines.deck.unmodelled import lacks, refuse_set
from windftc_tools.turbines.own_deck import OwnDeck

STILL, REGULAR, JONSWAP, WHITE_NOISE = "0123"  # WaveMod; 1P30 is regular with a phase of 30°
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # the factors that SeaState allows its count of steps
MOST_STEPS = 2_000_000
UNMODELLED_WAVES = {
    "WaveStMod": "stretching of the waves above the still water",
    "WvDiffQTF": "second-order waves",
    "WvSumQTF": "second-order waves",
    "ConstWaveMod": "constrained wave",
    "MCFD": "MacCamy-Fuchs diffraction",
}

# RANLUX (Lüscher, 1994; James, 1994) at luxury level 3, and the generator that seeds it.
BASE, LONG_LAG, SHORT_LAG, BLOCK = 2**24, 24, 10, 223
SEED_FACTOR, SEED_MODULUS, DEFAULT_SEED = 40014, 2147483563, 314159265


def deck_waves(deck: OwnDeck) -> WaveRecord:
    depth = sea_value(deck, "WtrDpth")
    calm = WaveRecord(2, depth, np.zeros(0), np.zeros(0, complex), time_step=1.0)
    if not deck.main.number("CompHydro"):
        return calm
    file = sea_file(deck)
    refuse_set(file, {"CurrMod": "current"})
    kind, _, phase = file.text("WaveMod").upper().partition("P")
    if kind == STILL:
        return calm
    if kind not in (REGULAR, JONSWAP, WHITE_NOISE):
        raise lacks(file, "WaveMod", "waves but regular ones, JONSWAP's and white noise")
    refuse_set(file, UNMODELLED_WAVES | ({} if kind == REGULAR else {"WaveDirMod": "spread sea"}))

    step = positive(file, "WaveDT")
    if (least := positive(file, "WaveTMax") / step) > MOST_STEPS:
        raise file.error("WaveTMax", f"should hold at most {MOST_STEPS} steps of WaveDT.")
    lines = next(filter(_has_small_factors, count(math.ceil(least / 2 - 1e-9))))
    spacing = np.pi / (lines * step)
    frequencies: Array = spacing * np.arange(1, lines, dtype=np.float64)
    # SeaState draws a pair for the frequency 0, and none for the first above it.
    first, second = _draws(file, 2 * len(frequencies)).reshape(-1, 2).T
    sizes = np.sqrt(_variances(file, kind, frequencies, spacing) * (frequencies > spacing))
    is_random = kind != REGULAR and file.flag("WaveNDAmp")
    sizes *= np.sqrt(-2 * np.log(first)) if is_random else math.sqrt(2)
    angles = as_number(phase) * DEGREE if phase else 2 * np.pi * second
    if np.isnan(angles).any():
        raise file.error("WaveMod", "the phase after the P should be a number.")
    direction = file.number("WaveDir") * DEGREE
    return WaveRecord(2 * lines, depth, frequencies, sizes * np.exp(1j * angles), step, direction)


def ranlux(seed: int) -> Iterator[float]:
    """Subtract with borrow, and use only the first 24 numbers of each block."""
    seed = abs(seed) or DEFAULT_SEED
    recent: list[int] = []
    for _ in range(LONG_LAG):
        seed = seed * SEED_FACTOR % SEED_MODULUS
        recent.insert(0, seed % BASE)
    borrow = recent[0] == 0
    while True:
        for _ in range(BLOCK):
            difference = recent[-SHORT_LAG] - recent[-LONG_LAG] - borrow
            borrow = difference < 0
            recent.append(difference % BASE)
        yield from (max(number, 1) / BASE for number in recent[LONG_LAG : 2 * LONG_LAG])
        del recent[:-LONG_LAG]


def _draws(file: InputFile, size: int) -> Array:
    if file.text("WaveSeed(2)").upper() != "RANLUX":
        notify(
            f"{file.path}: WaveSeed(2): OpenFAST draws these waves with its compiler's generator, "
            "so the built-in engine's are others of the same spectrum. RANLUX gives both the same."
        )
    return np.fromiter(islice(ranlux(int(file.number("WaveSeed(1)"))), size), float)


def _variances(file: InputFile, kind: str, frequencies: Array, spacing: float) -> Array:
    """Return each frequency's share of the elevation's variance."""
    height = file.number("WaveHs")
    if kind == REGULAR:
        line = round(2 * np.pi / positive(file, "WaveTp") / spacing)
        return np.where(np.arange(1, len(frequencies) + 1) == line, height**2 / 8, 0.0)
    low, high = file.number("WvLowCOff"), file.number("WvHiCOff")
    if high <= low:
        raise file.error("WvHiCOff", "should be above WvLowCOff.")
    if kind == WHITE_NOISE:
        density = np.full_like(frequencies, height**2 / 16 / (high - low))
    else:  # as IEC 61400-3 scales it
        period = positive(file, "WaveTp")
        peak = file.number("WavePkShp", default=peak_enhancement(height, period))
        if peak < 1:
            raise file.error("WavePkShp", "should be at least 1.")
        scale = 5 / 16 * height**2 * period / (2 * np.pi) * (1 - 0.287 * math.log(peak))
        density = scale * jonswap_shape(frequencies, period, peak)
    return np.asarray(density * spacing * ((low <= frequencies) & (frequencies <= high)))


def _has_small_factors(number: int) -> bool:
    for prime in PRIMES:
        while number % prime == 0:
            number //= prime
    return number == 1
