"""Builds the DISCON library: a small entry point, which starts Python and loads windftc.

It holds none of the controller, so its path outlasts a change of the sources.
"""

import contextlib
import io
import os
import shlex
import sys
import sysconfig
from pathlib import Path

from windftc.core.cache import cache_folder, cached
from windftc.core.errors import WindftcError
from windftc_discon.toolchain import c_compiler, run_build_step

HERE = Path(__file__).parent
NAME = "DISCON.so"


def library_path() -> Path:
    """Return the path of the DISCON library, building it if needed. Users' decks may name it."""
    sources = [HERE / name for name in ("build.py", "discon.c", "startup.py")]
    key: list[str | Path] = [sys.prefix, sys.version, str(compiled_shelf()), *sources]
    return cached("library", key, _link, for_good=True) / NAME


def compiled_shelf() -> Path:
    """Return the folder in which the library looks for compiled code."""
    return cache_folder() / "compiled"


def shared_libpython() -> Path:
    """Find the libpython to embed, and check that its headers are there too."""
    folder = Path(sysconfig.get_config_var("LIBDIR"))
    library = folder / f"libpython{sysconfig.get_config_var('LDVERSION')}.so"
    if not library.exists() or not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise WindftcError(
            f"this Python lacks {library.name} or its headers. {_libpython_advice()}"
        )
    return library


def _libpython_advice() -> str:
    """Only what installed a Python can add its library: apt's is of no use to conda's."""
    base, release = Path(sys.base_prefix), sysconfig.get_python_version()
    if (base / "conda-meta").is_dir():
        return (
            f"Run 'conda install -p {shlex.quote(str(base))} -c conda-forge libpython'. If there "
            f"is none for Python {release}, make an environment from windftc's environment.yml."
        )
    if base == Path("/usr"):
        return (
            f"On Debian or Ubuntu run 'sudo apt install libpython{release}-dev'. Elsewhere the "
            "package is often called python3-devel."
        )
    return (
        f"Build the Python in {base} again with --enable-shared, which pyenv takes in "
        "PYTHON_CONFIGURE_OPTS, or use your system's Python."
    )


def _link(scratch: Path, _: Path) -> None:
    compiler, libpython = c_compiler(), shared_libpython()
    _write_entry_point(scratch / "discon.c", compiled_shelf())
    run_build_step(
        [
            *compiler,
            *("-O2", "-shared", "-fPIC", "-pthread", "discon.c", "-o", NAME),
            f"-I{sysconfig.get_path('include')}",
            *(str(libpython), "-Xlinker", "-rpath", "-Xlinker", str(libpython.parent), "-ldl"),
            # A host may unload the library and load it again, and Python cannot follow.
            "-Wl,-z,nodelete",
        ],
        scratch,
    )
    (scratch / "discon.c").unlink()


def _write_entry_point(path: Path, shelf: Path) -> None:
    import cffi

    python = "".join(f"\\{byte:03o}" for byte in os.fsencode(sys.executable))
    ffi = cffi.FFI()
    ffi.cdef(f'extern "Python" int windftc_call({", ".join(["uintptr_t"] * 5)});')
    ffi.set_source(
        "_windftc_library",
        f'#define WINDFTC_PYTHON "{python}"\n{(HERE / "discon.c").read_text(encoding="utf-8")}',
    )
    ffi.embedding_init_code(
        f"{(HERE / 'startup.py').read_text(encoding='utf-8')}\n"
        f"from _windftc_library import ffi\nconnect(ffi, {str(shelf)!a})\n"
    )
    with contextlib.redirect_stdout(io.StringIO()):
        ffi.emit_c_code(str(path))
