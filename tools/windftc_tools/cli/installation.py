"""The commands that install OpenFAST, and say what is installed and how fast it is."""

from enum import StrEnum
from typing import Annotated

import typer


class Installable(StrEnum):
    OPENFAST = "openfast"


def install(
    program: Annotated[Installable, typer.Argument(help="It comes with TurbSim.")],
    version: Annotated[
        str | None,
        typer.Argument(help="As 4.1 or 4.1.2. By default, the release for the shipped turbines."),
    ] = None,
) -> None:
    """Download OpenFAST from conda-forge, without root or conda."""
    from windftc_tools.system.install import install_openfast

    for line in install_openfast(version):
        print(line)


def lib() -> None:
    """Print the DISCON library's path, and compile the controller if needed."""
    from windftc_discon.build import library_path
    from windftc_discon.compiled import compile_now

    compile_now()
    print(library_path())


def cases() -> None:
    """List the shipped cases."""
    from windftc_tools.case.loading import load_case, shipped_cases

    for name, path in shipped_cases().items():
        print(f"{name:<30}{load_case(str(path)).description}")


def doctor() -> None:
    """Say what was found, and how to get what is missing."""
    from windftc_tools.system.doctor import examine

    findings = examine()
    for finding in findings:
        print(f"{'ok' if finding.found else 'missing':<9}{finding.subject:<16}{finding.detail}")
    if any(finding.required and not finding.found for finding in findings):
        raise typer.Exit(1)


def bench(
    openfast: Annotated[bool, typer.Option(help="Time OpenFAST too, when it is found.")] = True,
    long: Annotated[bool, typer.Option(help="Follow the memory over ten million steps.")] = False,
) -> None:
    """Measure the library's cost per call, and the engines' speed."""
    from windftc_tools.runs.bench import benchmark
    from windftc_tools.system.openfast import OUR_RELEASE, find_openfast

    for line in benchmark(openfast and find_openfast([OUR_RELEASE]) is not None, long):
        print(line, flush=True)
