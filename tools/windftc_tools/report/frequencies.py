"""The spectra of a page, with the rotor's and the tower's frequencies marked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windftc_tools.case.schema import Case
from windftc_tools.formats.outb import Series
from windftc_tools.report.charts.layout import Mark, Stack
from windftc_tools.report.charts.source import Source
from windftc_tools.report.charts.spectra import spectra_of
from windftc_tools.report.panels import grouped, overlaid

SHOWN = {
    "Flapwise moment": ("RootMyb1", "RootMyb2", "RootMyb3"),
    "Tower base": ("TwrBsMyt", "TwrBsMxt"),
    "Shaft torque": ("RotTorq",),
    "Generator speed": ("GenSpeed",),
    "Pitch": ("BldPitch1", "BldPitch2", "BldPitch3"),
}
USUAL_SPEEDS = (5, 95)  # percentiles of the rotor's speed, between which 1P and 3P are shaded
RUNNING = 1 / 3  # of its top speed. A rotor that produces is faster, and one that idles has no 1P


@dataclass(frozen=True)
class Spectra:
    stack: Stack | None
    note: str


def spectra(case: Case, runs: Sequence[tuple[str, Series]]) -> Spectra:
    """Take labelled runs. The case, and the rotor's speed, are those of the first."""
    settled = [(label, series.since(case.skip)) for label, series in runs]
    sources = [source for run in settled if (source := spectra_of(*run))]
    if len(sources) < len(runs):
        return Spectra(None, "The run is too short for a spectrum.")
    first = sources[0]
    rotor, rotor_note = _rotor_marks(settled[0][1], first)
    tower, tower_note = _tower_marks(case)
    titles = {names[0]: f"{title}, {names[0]}" for title, names in SHOWN.items()}
    panels = overlaid(titles, sources) if len(sources) > 1 else grouped(SHOWN, first)
    method = (
        f"Power spectral densities of every step from {case.skip:g} s on, by Welch's method, with "
        f"a resolution of {first.step:.2g} Hz."
    )
    stack = Stack(sources, panels, is_spectral=True, marks=[*rotor, *tower])
    return Spectra(stack, " ".join((method, rotor_note, tower_note)))


def _rotor_marks(series: Series, spectrum: Source) -> tuple[list[Mark], str]:
    if "RotSpeed" not in series.channels:
        return [], "1P and 3P are not marked, since the run has no channel RotSpeed."
    turns = np.sort(np.abs(series["RotSpeed"])) / 60
    turns = turns[turns >= RUNNING * turns[-1]]
    mean, (low, high) = (
        float(turns.mean()),
        (float(turns[len(turns) * p // 100]) for p in USUAL_SPEEDS),
    )
    if mean < spectrum.step:
        return [], "1P and 3P are not marked, since the rotor turned too few times."
    run = f" of {spectrum.label}" * bool(spectrum.label)
    run += " while it ran" * (len(turns) < len(series["Time"]))
    note = (
        f"1P ({mean:.3f} Hz) and 3P ({3 * mean:.3f} Hz) are at the mean rotor speed{run}, and "
        f"shaded where they lay for {USUAL_SPEEDS[1] - USUAL_SPEEDS[0]}% of the time."
    )
    return [Mark(f"{n}P", n * mean, n * low, n * high) for n in (1, 3)], note


def _tower_marks(case: Case) -> tuple[list[Mark], str]:
    if case.traits.is_benchmark:
        return [], "The benchmark has no tower."
    if (model := case.known_model) is None:
        return [], (
            "The tower's frequency is not marked, since the case does not give it. "
            "'windftc tune' finds it for your deck."
        )
    modes = {"tower": model.tower} | ({"platform": model.platform} if model.platform else {})
    note = f"The tower's first fore-aft mode is at {model.tower.frequency_hz:.3f} Hz"
    if model.platform:
        note += f", and the platform pitches at {model.platform.frequency_hz:.3f} Hz"
    marks = [Mark(name, *[mode.frequency_hz] * 3) for name, mode in modes.items()]
    return marks, f"{note}, by the turbine's description."
