"""The wheel, and the build's tools."""

import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from places import ROOT
from windftc.core.errors import WindftcError
from windftc_discon.build import library_path
from windftc_discon.toolchain import c_compiler, run_build_step

PACKAGES = (
    "controller/windftc",
    "bindings/windftc_discon",
    "tools/windftc_tools",
    "openfast_cases",
)


def test_the_wheel_holds_every_file_of_the_packages(tmp_path):
    expected = set()
    for package in map(Path, PACKAGES):
        copy = tmp_path / package
        shutil.copytree(ROOT / package, copy, ignore=shutil.ignore_patterns("__pycache__"))
        expected |= {str(path.relative_to(copy.parent)) for path in copy.rglob("*.*")}
    for name in ("pyproject.toml", "README.md", "LICENSE", "NOTICE"):
        shutil.copy(ROOT / name, tmp_path)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.parametrize("engine", ["auto", "builtin", "openfast"])
def test_make_downloads_openfast_only_for_a_run_that_asks_for_it(engine):
    command = ["make", "--dry-run", "run-case", f"ENGINE={engine}"]
    steps = subprocess.check_output(command, cwd=ROOT, text=True).partition("windftc run")[0]
    assert ("windftc install openfast" in steps) == (engine == "openfast")


def test_a_missing_compiler_gets_the_command_that_installs_one(cache, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(WindftcError, match="'sudo apt install build-essential'"):
        library_path()


@pytest.mark.parametrize(
    ("base", "advice"),
    [
        ("/usr", r"On Debian or Ubuntu run 'sudo apt install libpython3\.\d+-dev'"),
        ("conda", r"Run 'conda install -p \S+/conda -c conda-forge libpython'"),
        ("pyenv", r"Build the Python in \S+/pyenv again with --enable-shared"),
    ],
)
def test_a_missing_libpython_gets_the_advice_for_its_python(
    cache, monkeypatch, tmp_path, base, advice
):
    (tmp_path / "conda" / "conda-meta").mkdir(parents=True)
    monkeypatch.setitem(sysconfig.get_config_vars(), "LIBDIR", str(cache))
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path / base))
    with pytest.raises(WindftcError, match=rf"or its headers\. {advice}"):
        library_path()


def test_a_compiler_without_its_headers_gets_the_command_too(tmp_path):
    (tmp_path / "a.c").write_text("#include <stdio.h>")
    with pytest.raises(WindftcError, match=r"(?s)status 1\..*a\.c:1.*install build-essential"):
        run_build_step([*c_compiler(), "-nostdinc", "-I.", "a.c"], tmp_path)


def test_a_program_that_cannot_start_is_named(tmp_path):
    (tmp_path / "engine").touch()
    with pytest.raises(WindftcError, match="engine does not start: Permission denied"):
        run_build_step([str(tmp_path / "engine")], tmp_path)
