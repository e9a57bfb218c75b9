"""C programs that load a DISCON library as any host would: two engines, and a replay."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windftc.cache import cached
from windftc_discon.toolchain import c_compiler, run_build_step

HERE = Path(__file__).parent
SOURCES = {
    "engine": (
        "engine.c",
        "turbine.c",
        "rotor.c",
        "sea.c",
        "wind.c",
        "output.c",
        "host.c",
        "inputs.c",
    ),
    "benchmark": ("benchmark.c", "output.c", "host.c", "inputs.c"),
    "replay": ("replay.c", "host.c", "inputs.c"),
}


def program_path(name: str) -> Path:
    """Return the path of one of the programs, building it if needed."""
    sources = [HERE / source for source in SOURCES[name]]

    def build(folder: Path, _: Path) -> None:
        options = ["-std=gnu11", "-O3", "-ffp-contract=off", "-fno-math-errno", "-o", name]
        run_build_step([*c_compiler(), *options, *map(str, sources), "-lm", "-ldl"], folder)

    return cached(name, [Path(__file__), *sources, *sorted(HERE.glob("*.h"))], build) / name


def write_inputs(path: Path, arrays: Mapping[str, ArrayLike]) -> None:
    """Write named arrays of doubles, as inputs.c reads them."""
    with path.open("wb") as file:
        for name, values in arrays.items():
            array = np.ascontiguousarray(values, dtype=np.float64)
            file.write(name.encode().ljust(32, b"\0") + np.int64(array.size).tobytes())
            file.write(array.tobytes())
