"""Builds C programs that load a DISCON library as any host would, and holds what they share."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windftc.core.cache import cached
from windftc_discon.toolchain import c_compiler, run_build_step

HERE = Path(__file__).parent
SHARED = [HERE / name for name in ("host.c", "inputs.c", "output.c")]


def program_path(name: str, own_sources: Iterable[Path]) -> Path:
    """Return the path of a program made of those files and the shared ones, built if needed."""
    sources = [*sorted(own_sources), *SHARED]
    headers = sorted({header for source in sources for header in source.parent.glob("*.h")})

    def build(folder: Path, _: Path) -> None:
        options = ["-std=gnu11", "-O3", "-ffp-contract=off", "-fno-math-errno", f"-I{HERE}"]
        command = [*c_compiler(), *options, "-o", name, *map(str, sources), "-lm", "-ldl"]
        run_build_step(command, folder)

    return cached(name, [Path(__file__), *sources, *headers], build) / name


def write_inputs(path: Path, arrays: Mapping[str, ArrayLike]) -> None:
    """Write named arrays of doubles, as inputs.c reads them."""
    with path.open("wb") as file:
        for name, values in arrays.items():
            array = np.ascontiguousarray(values, dtype=np.float64)
            file.write(name.encode().ljust(32, b"\0") + np.int64(array.size).tobytes())
            array.tofile(file)
