"""Compiles the per-step modules: mypyc writes their C, and the C compiler builds it."""

import compileall
import json
import os
import re
import shutil
import sys
import sysconfig
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from windftc_discon.toolchain import c_compiler, run_build_step

# mypyc compiles all but these. They run only at the start or in NumPy, or they are pydantic's.
INTERPRETED = (
    "__init__.py",
    "*settings.py",
    "design.py",
    "case/*.py",
    "core/cache.py",
    "core/errors.py",
    "core/turbines.py",
    "checkpoint.py",
    "migrations.py",
    "mpc/plant.py",
    "mpc/planner.py",
    "rotor/balance/*.py",
    "own/arguments.py",
    "lmi.py",
    "calibration.py",
    "build.py",
    "compiled.py",
    "compiler.py",
    "windftc_discon/playback.py",
    "process.py",
    "startup.py",
    "toolchain.py",
)

# mypyc gains nothing from other packages' types, and reading them takes ten times as long as ours.
WRITE_C = """
import json, pathlib, sys
from mypyc.build import mypycify
options = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
options += ["--config-file=", "--cache-dir=build/cache"]
whole, *stubs = mypycify([*options, *sys.argv[1:]], include_runtime_files=False)
plan = [whole.name, whole.sources, whole.include_dirs, {m.name: m.sources[0] for m in stubs}]
pathlib.Path("build/plan.json").write_text(json.dumps(plan))
"""

# Fused multiply-adds would round differently from the interpreter.
OPTIONS = (
    "-fPIC",
    "-fwrapv",
    "-DNDEBUG",
    "-w",
    "-pipe",
    "-ffp-contract=off",
    "-fvisibility=hidden",
)
FAST = ("-O2", "-fno-semantic-interposition", "-fno-plt", "-fno-strict-aliasing")

# Two thirds of the C runs only while modules load and parts are made, or is glue for interpreted
# callers. It is built without optimising, which is five times as quick. These tell it from the
# rest, by mypyc's names. A function that they miss stays correct, and only runs slower.
FUNCTION = re.compile(r"^(?!static)\w[\w ]*[ *](CPyDef_\w+)\(.*\) \{\n(?:.*\n)*?\}\n", re.M)
RUNS_ONCE = re.compile(r"___(__top_level__|__init__|channels|__mypyc_\w+|\w+_checkpoint)$")
PRIVATE = re.compile(r"^static [^(=;{]*?(\w+)\s*[(\[=;]", re.M)  # to the file that has them
WRITTEN_IN_C = ("CPyDef_logfile___store",)  # in shortcuts.h
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")


def compile_packages(folder: Path) -> None:
    """Compile the modules under `folder`, and leave each beside its source."""
    modules = [
        str(path.relative_to(folder))
        for path in sorted(folder.rglob("*.py"))
        if not any(path.match(pattern) for pattern in INTERPRETED)
    ]
    run_build_step([sys.executable, "-c", WRITE_C, *modules], folder)
    name, sources, includes, stubs = json.loads((folder / "build" / "plan.json").read_bytes())
    (whole,) = (folder / path for path in sources if Path(path).name.startswith("__native"))
    runtime = [folder / path for path in sources if folder / path != whole]
    steps, options = _split_off_steps(whole, runtime), [f"-I{path}" for path in includes]
    _compile(folder, ["-c", *options, str(whole)], "build/once.o")
    options += [*FAST, "-Iwindftc_discon", "-D_Py_Dealloc=release_object"]
    _compile(folder, ["-shared", *options, str(steps), "build/once.o", "-lm"], name + SUFFIX)
    _build_stubs(folder, stubs)
    shutil.rmtree(folder / "build")
    compileall.compile_dir(folder, quiet=2)


def _split_off_steps(whole: Path, runtime: Sequence[Path]) -> Path:
    """Move what may run in a time step to a file of its own, which includes mypyc's runtime."""
    text = whole.read_text(encoding="utf-8")
    private = set(PRIVATE.findall(text))
    moved = [f'#include "{path.relative_to(whole.parent)}"\n' for path in runtime]
    moved += re.findall(r"^#include .*\n", text, re.M)
    moved.append("#include <shortcuts.h>\n")

    def move(function: re.Match[str]) -> str:
        if function[1] in WRITTEN_IN_C:
            return ""
        if RUNS_ONCE.search(function[1]) or not private.isdisjoint(re.findall(r"\w+", function[0])):
            return function[0]
        moved.append(function[0])
        return ""

    whole.write_text(FUNCTION.sub(move, text), encoding="utf-8")
    (steps := whole.with_name("steps.c")).write_text("".join(moved), encoding="utf-8")
    return steps


def _compile(folder: Path, arguments: Sequence[str], product: str) -> None:
    python = f"-I{sysconfig.get_path('include')}"
    run_build_step([*c_compiler(), *OPTIONS, python, *arguments, "-o", product], folder)


def _build_stubs(folder: Path, sources: dict[str, str]) -> None:
    """Give each module the file by which Python finds it in the one library that has them all.

    A compiler takes as long to start as to build a hundred stubs. So they share files, as far as
    their last names, which name their entry points, differ.
    """
    seen: Counter[str] = Counter()
    groups = defaultdict(list)
    for module in sources:
        last_name = module.rpartition(".")[2]
        groups[seen[last_name]].append(module)
        seen[last_name] += 1
    for number, modules in groups.items():
        joined = folder / "build" / f"stubs{number}.c"
        joined.write_text(
            "".join(
                f"#define PyInit___init__ unused{index}\n"  # which every stub defines
                f"{(folder / sources[module]).read_text(encoding='utf-8')}\n"
                "#undef PyInit___init__\n"
                for index, module in enumerate(modules)
            ),
            encoding="utf-8",
        )
        product = folder / f"stubs{number}.so"
        _compile(folder, ["-shared", str(joined)], str(product))
        for module in modules:
            place = folder / (module.replace(".", "/") + SUFFIX)
            place.symlink_to(os.path.relpath(product, place.parent))
