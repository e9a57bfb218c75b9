"""Holds the library and both engines to reference outputs that real OpenFAST made.

`python -m tools.studies.regression [NAME]...` records those references again, or else all.
"""

import json
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from numpy.typing import NDArray

import openfast_cases
from windftc.controller import Controller
from windftc.core.units import DEGREE, KILO
from windftc_discon.build import library_path
from windftc_discon.toolchain import c_compiler, run_build_step
from windftc_tools.arrays import Array
from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.engines import choose_engine
from windftc_tools.engines.job import prepare
from windftc_tools.formats.outb import Series
from windftc_tools.runs.simulation import run_engine, simulate
from windftc_tools.system.native.driver import LOG_START, replay

FOLDER = openfast_cases.FOLDER / "references"
NAMES = sorted(path.stem for path in FOLDER.glob("*.yaml"))

# The signals that the library reads. A reference keeps each under RECORD and its number.
SWAP_INPUTS = (4, 20, 21, 23, 24, 27, *range(30, 35), 37, 53, 54, 60, 66, 69, 70, 71)
PLATFORM_INPUTS = (1006, 1010, 1011)
RECORD = "record_"
SWAP_OUTPUTS = {42 + blade: (f"BldPitch{blade + 1}", DEGREE) for blade in range(3)}
SWAP_OUTPUTS |= {47: ("GenTq", KILO), 35: ("contactor", 1.0)}

# The largest difference allowed at any instant, in the channel's unit.
REPLAY_LIMITS = dict.fromkeys(
    ("PitchDem1", "BldPitch1", "BldPitch2", "BldPitch3", "GenTqDem", "GenTq"), 1e-4
)
SUPERVISOR_LIMITS = dict.fromkeys(("BrakeDem", "YawRateDem"), 1e-4)
SAME_CODE = 0.5

# The same, as a fraction of the reference's range. Another build of OpenFAST rounds differently.
# The built-in engine is a reduced model, and its limits lie just above its present error.
TURBINE_CHANNELS = ("GenSpeed", "GenPwr", "BldPitch1", "RootMyb1", "TwrBsMyt", "PtfmPitch")
ENGINE_LIMITS = {
    "openfast": dict.fromkeys(TURBINE_CHANNELS, 0.005),
    "builtin": dict.fromkeys(TURBINE_CHANNELS, 0.2) | {"GenPwr": 0.31, "PtfmPitch": 0.14},
}
# Its blades ring more than OpenFAST's at the start, and when the yaw drive starts or stops at once.
WIDER_LIMITS = {
    ("builtin", "learnt"): {"RootMyb1": 0.22},
    ("builtin", "production"): {"RootMyb1": 0.35},
}


class Regression(AssertionError):
    """A result has left its reference."""


def reference_case(name: str, *overrides: str) -> Case:
    return load_case(str(FOLDER / f"{name}.yaml"), overrides)


def load_reference(name: str) -> Series:
    about = json.loads((FOLDER / f"{name}.json").read_bytes())
    with np.load(FOLDER / f"{name}.npz") as arrays:
        channels = {key: values.astype(float) for key, values in arrays.items()}
    time = about["time_step"] * np.arange(len(channels["GenSpeed"]))
    return Series({"Time": time} | channels, about["units"])


def swap_inputs(reference: Series) -> dict[int, Array]:
    """Return what OpenFAST gave the library in each step, by record."""
    return {
        int(key.removeprefix(RECORD)): values
        for key, values in reference.channels.items()
        if key.startswith(RECORD)
    }


def code_limits(case: Case) -> dict[str, float]:
    """Return the limits of the channels that hold a verdict or the supervisor's state."""
    names = [name for each in case.diagnosis for name in each.verdict_channels().values()]
    return dict.fromkeys(names + ["SupState", "SafeStop"] * bool(case.supervisor), SAME_CODE)


def replay_limits(case: Case) -> dict[str, float]:
    return REPLAY_LIMITS | code_limits(case) | (SUPERVISOR_LIMITS if case.supervisor else {})


def record_reference(name: str) -> None:
    case = reference_case(name)
    series, inputs = _run_with_recorder(case)
    names = sorted({*TURBINE_CHANNELS, *replay_limits(case)})
    arrays = {channel: series[channel].astype(np.float32) for channel in names} | inputs
    np.savez_compressed(FOLDER / f"{name}.npz", allow_pickle=False, **arrays)
    about = {
        "openfast_version": choose_engine("openfast").version,
        "command": f"windftc run openfast_cases/references/{name}.yaml --engine openfast",
        "time_step": case.time_step,
        "units": {channel: series.units[channel] for channel in names},
    }
    (FOLDER / f"{name}.json").write_text(json.dumps(about, indent=1) + "\n", encoding="utf-8")


def _run_with_recorder(case: Case) -> tuple[Series, dict[str, NDArray[np.float32]]]:
    records = SWAP_INPUTS + PLATFORM_INPUTS
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        job, output = prepare(case, folder / "run.log"), folder / "records"
        options = [f'-DLIBRARY="{job.library}"', f'-DOUTPUT="{output}"', "-shared", "-fPIC"]
        options += [f"-DRECORDS={','.join(map(str, records))}", "-o", "recorder.so"]
        source = str(Path(__file__).with_name("recorder.c"))
        run_build_step([*c_compiler(), *options, source, "-ldl"], folder)
        job = replace(job, library=folder / "recorder.so")
        series = run_engine(job, choose_engine("openfast", case), folder)
        columns = np.fromfile(output, np.float32).reshape(len(series["Time"]), len(records)).T
    return series, {f"{RECORD}{n}": column for n, column in zip(records, columns, strict=True)}


def check_replay(name: str, pictures: Path, *overrides: str) -> None:
    """Feed the library what OpenFAST fed it, and compare its demands and its alarms."""
    case, reference = reference_case(name, *overrides), load_reference(name)
    logged = enumerate(Controller(case, case.time_step).channels(), start=LOG_START)
    outputs = SWAP_OUTPUTS | {record: (channel, 1.0) for record, (channel, _) in logged}
    with tempfile.TemporaryDirectory() as folder:
        case.save(path := Path(folder, "case.yaml"))
        inputs = swap_inputs(reference)
        answers = replay(library_path(), path, inputs, case.time_step, list(outputs)).answers
    found = {channel: answers[record] / unit for record, (channel, unit) in outputs.items()}
    found["GenTq"] *= found["contactor"]
    compare(found, reference, replay_limits(case), pictures / f"{name}-replay")


def check_engine(name: str, engine: str, pictures: Path) -> None:
    """Run the case again, and compare the turbine's response and the last verdicts."""
    case, reference = reference_case(name), load_reference(name)
    found, codes = simulate(case, engine).channels, code_limits(case)
    shares = ENGINE_LIMITS[engine] | WIDER_LIMITS.get((engine, name), {})
    limits = {channel: share * np.ptp(reference[channel]) for channel, share in shares.items()}
    # A verdict may come a little earlier or later, but it must be the same in the end.
    for channel in codes:
        found[channel] = np.append(reference[channel][:-1], found[channel][-1])
    compare(found, reference, limits | codes, pictures / f"{name}-{engine}")


def compare(
    found: Mapping[str, Array], reference: Series, limits: Mapping[str, float], stem: Path
) -> None:
    """Raise an error that names each channel that is past its limit, and draw its difference."""
    complaints = []
    for name, limit in limits.items():
        difference = found[name] - reference[name]
        outside = ~(np.abs(difference) <= limit)
        if outside.any():
            time, worst = reference["Time"], int(np.abs(difference).argmax())
            picture = stem.with_name(f"{stem.name}-{name}.png")
            _draw(picture, name, found[name], reference, limit)
            complaints.append(
                f"{name} leaves its reference at {time[outside.argmax()]:g} s. The difference "
                f"reaches {difference[worst]:.3g} {reference.units[name]} at {time[worst]:g} s, "
                f"and the limit is {limit:.3g}. See {picture}"
            )
    if complaints:
        raise Regression("\n".join(complaints))


def _draw(path: Path, name: str, found: Array, reference: Series, limit: float) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    above.plot(reference["Time"], reference[name], color="black", label="OpenFAST's reference")
    above.plot(reference["Time"], found, color="#d55e00", linewidth=1, label="now")
    above.set(title=path.stem, ylabel=f"{name} ({reference.units[name]})")
    above.legend()
    below.axhspan(-limit, limit, color="#009e73", alpha=0.2, label="allowed")
    below.plot(reference["Time"], found - reference[name], color="#d55e00", linewidth=1)
    below.set(xlabel="Time (s)", ylabel="Difference")
    below.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)


def main(names: Annotated[list[str] | None, typer.Argument()] = None) -> None:
    if unknown := sorted(set(names or ()) - set(NAMES)):
        raise typer.BadParameter(f"{unknown[0]} is none of the references: {', '.join(NAMES)}.")
    for name in names or NAMES:
        record_reference(name)
        print(f"Wrote {FOLDER / name}.npz")


if __name__ == "__main__":
    typer.run(main)
