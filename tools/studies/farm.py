"""Two turbines in FAST.Farm, each with its own case, and a leak on one of them."""

import tempfile
from pathlib import Path

from windftc_tools.case.loading import load_case
from windftc_tools.case.schema import Case
from windftc_tools.engines.openfast import read_results
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.formats.input_file import InputFile
from windftc_tools.report.verdict import diagnosis_rows, headline
from windftc_tools.scoring import Summary, summarise
from windftc_tools.system.programs import require_program, run_program

from . import print_table

FARM = Path(__file__).with_name("farm.fstf")
TURBINES = (1, 2)


def case_of(turbine: int, faulty: int, duration: float) -> Case:
    """The seeds differ, so that the two turbines' sensors do not have the same noise."""
    leak = f"{{kind: hydraulic_leakage, blade: 2, start: {duration / 2}}}"
    changes = [f"duration={duration}", f"seed={turbine}", "wind.generator=builtin"]
    changes.append("diagnosis=[likelihood]")
    return load_case("pitch_faults", [*changes, f"faults=[{leak if turbine == faulty else ''}]"])


def fly(program: Path, folder: Path, faulty: int, duration: float) -> list[Summary]:
    cases = [case_of(turbine, faulty, duration) for turbine in TURBINES]
    for turbine, case in zip(TURBINES, cases, strict=True):
        export_deck(case, folder / f"T{turbine}")
    farm = InputFile(FARM)
    farm.set("TMax", duration)
    run_program([program, farm.write(folder, FARM.name)], folder, folder / "run.log", "FAST.Farm")
    results = [read_results(folder / f"{FARM.stem}.T{turbine}.fst") for turbine in TURBINES]
    return [summarise(*pair, "FAST.Farm", "") for pair in zip(cases, results, strict=True)]


def main() -> None:
    program = require_program("FAST.Farm")
    rows = []
    for faulty in TURBINES:
        with tempfile.TemporaryDirectory() as folder:
            summaries = fly(program, Path(folder), faulty, 60.0)
        for turbine, summary in zip(TURBINES, summaries, strict=True):
            named = [row["Named"] for row in diagnosis_rows(summary)]
            rows.append([faulty, turbine, headline(summary)[0].text, *(named or ["–"])])
    print_table(["Leak on", "Turbine", "Verdict", "Named"], rows)


if __name__ == "__main__":
    main()
