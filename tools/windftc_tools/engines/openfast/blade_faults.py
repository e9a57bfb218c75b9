"""Gives a heavy or rough blade input files of its own. They hold for the whole run."""

from pathlib import Path
from typing import Any

from windftc.core.errors import CaseError
from windftc.core.signals import BLADES
from windftc.hardware.rotor_fault_settings import (
    AddedMassSettings,
    BladeChangeSettings,
    RoughBladeSettings,
)
from windftc_tools.case.schema import Case
from windftc_tools.engines.job import Job
from windftc_tools.engines.openfast.options import fixed_inputs
from windftc_tools.engines.openfast.turbine_inputs import aerodynamics
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.roughness import roughened


def refuse_on_deck(case: Case) -> None:
    for index, fault in enumerate(case.faults):
        if isinstance(fault, BladeChangeSettings):
            inputs = (
                "ADBlFile" if isinstance(fault, RoughBladeSettings) else "BldFile, with AdjBlMs"
            )
            raise CaseError(
                f"faults.{index}: windftc does not change your deck's blades, so OpenFAST cannot "
                f"have {fault.kind}. Use '--engine builtin', or give that blade its own {inputs}."
            )


def refuse_timed_changes(case: Case) -> None:
    for index, fault in enumerate(case.faults):
        if not isinstance(fault, BladeChangeSettings):
            continue
        for key in ("start", "end", "ramp"):
            if getattr(fault, key):
                raise CaseError(
                    f"faults.{index}.{key}: in OpenFAST, {fault.kind} is written into the blade's "
                    "files, and holds for the whole run. Remove it, or use '--engine builtin'."
                )


def add_rough_blades(deck: dict[str, Any], job: Job) -> None:
    """Add a set of airfoils for each fault, and point its blades at that set."""
    faults = [fault for fault in job.case.faults if isinstance(fault, RoughBladeSettings)]
    if not faults:
        return
    clean, airfoils = deck["AeroDynBlade"], deck["AeroDyn"]["af_data"]
    deck["AeroDynBlade"] = [clean] * BLADES
    for fault in faults:
        numbers = [len(airfoils) + number for number in clean["BlAFID"]]
        for blade in fault.blades:
            deck["AeroDynBlade"][blade] = clean | {"BlAFID": numbers}
        rough = roughened(job.model, fault.lost_lift, fault.added_drag)
        airfoils += aerodynamics(rough, fixed_inputs()["Airfoil"])["af_data"]


def add_heavy_blades(main_file: Path, case: Case) -> None:
    """Change the deck once it is written, since openfast_io fails on a list of ElastoDyn blades."""
    faults = [fault for fault in case.faults if isinstance(fault, AddedMassSettings)]
    for number in sorted({fault.blade for fault in faults}):
        structure = InputFile(InputFile(main_file).file("EDFile"))
        blade = InputFile(structure.file(f"BldFile({number})"))
        added = sum(fault.fraction for fault in faults if fault.blade == number)
        blade.set("AdjBlMs", (1.0 + added) * blade.number("AdjBlMs"))
        heavy = blade.write(main_file.parent, f"{blade.path.stem}_{number}.dat")
        structure.set(f"BldFile({number})", heavy.name)
        structure.write(main_file.parent, structure.path.name)
