"""Hosts other than OpenFAST: ones whose swap array moves, ROSCO's, and other Pythons."""

import ctypes
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from host import STEP, Failure, Host
from places import DATA, SUPPORT
from windftc_discon.records import TAG
from windftc_discon.toolchain import c_compiler
from windftc_tools.formats.outb import read_outb
from windftc_tools.system.native.driver import replay

EVERY_PART = DATA / "every_part.yaml"
NOISY = "seed: 3\nsensors: {generator_speed: {noise: 1}}"
LENGTH = 1100


class CopyingHost(Host):
    """Makes each call in an array of `pool`, which other turbines use too, and then spoils it."""

    def __init__(self, library, infile, pool, keeps_tag=True):
        super().__init__(library, infile)
        self.pool, self.keeps_tag, self.procedure = pool, keeps_tag, self.discon
        self.discon = self.call_on_copy

    def call_on_copy(self, swap, *others):
        copy = next(self.pool)
        copy[:] = swap[:]
        self.procedure(copy, *others)
        swap[:] = copy[:]
        copy[:] = [np.nan] * LENGTH
        if not self.keeps_tag:
            swap[TAG] = 0.0


def pool_of(order):
    arrays = [(ctypes.c_float * LENGTH)() for _ in range(3)]
    while True:
        yield from (arrays[index] for index in order)


def fly(*hosts, steps=20):
    rows = [[host.step(count) for host in hosts] for count in range(steps)]
    for host in hosts:
        host.call(-1)
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.fixture(scope="module")
def alone(library, tmp_path_factory):
    """Two cases, and what each gives in an array that stays in its place."""
    noisy = tmp_path_factory.mktemp("hosts") / "noisy.yaml"
    noisy.write_text(NOISY)
    every_part = shutil.copy(EVERY_PART, noisy.parent)  # other tests leave turbines running on it
    return {case: fly(Host(library, case))[0] for case in (every_part, noisy)}


@given(order=st.lists(st.integers(0, 2), min_size=1, max_size=7), keeps_tag=st.booleans())
def test_turbines_stay_independent_wherever_their_arrays_go(library, alone, order, keeps_tag):
    pool = pool_of(order)
    hosts = [CopyingHost(library, case, pool, keeps_tag) for case in alone]
    assert fly(*hosts) == list(alone.values())


def test_two_turbines_of_one_case_need_their_tags(library, case_file):
    case, pool = case_file(NOISY), pool_of([0])
    expected = fly(Host(library, case))
    assert fly(*(CopyingHost(library, case, pool) for _ in range(2))) == expected * 2
    with pytest.raises(Failure, match=r"2 turbines run .* hand back record 39"):
        fly(*(CopyingHost(library, case, pool, keeps_tag=False) for _ in range(2)))


def test_a_wrapped_library_follows_the_array(library, case_file, tmp_path):
    command = [*c_compiler(), "-shared", "-fPIC", DATA / "counter.c", "-o", tmp_path / "counter.so"]
    subprocess.run(command, check=True)
    case_file("-", "mode.txt")
    case = case_file("control: {discon: {library: counter.so, input: mode.txt}}")
    assert fly(CopyingHost(library, case, pool_of([0, 1, 2]))) == fly(Host(library, case))


def test_a_checkpoint_follows_the_array(library, tmp_path):
    first, second = (CopyingHost(library, EVERY_PART, pool_of([0, 1, 2])) for _ in range(2))
    for count in range(10):
        first.step(count)
    first.call(-8, tmp_path / "chkp")
    second.swap[:] = first.swap[:]
    second.resume(tmp_path / "chkp")
    assert [second.step(n) for n in range(10, 20)] == [first.step(n) for n in range(10, 20)]


def test_a_turbine_that_has_failed_never_takes_over_another(library, case_file, capfd):
    pool = pool_of([0])
    sound = CopyingHost(library, case_file(""), pool)
    broken = CopyingHost(library, case_file("diagnosys: []", "bad.yaml"), pool)
    sound.step(0)
    for count in range(3):
        with pytest.raises(Failure, match="Did you mean 'diagnosis'"):
            broken.step(count)
    assert capfd.readouterr().err.count("diagnosys") == 1
    sound.step(1)


def test_two_turbines_of_one_name_keep_both_files(library, tmp_path, case_file):
    cases = EVERY_PART, case_file(NOISY)
    rows = fly(*(Host(library, case, tmp_path / "run") for case in cases), steps=300)
    for name, expected in zip(("run-1", "run"), rows, strict=True):
        logged = read_outb(tmp_path / f"{name}.windftc.outb")["PitchDem1"]
        assert logged == pytest.approx([row[4] for row in expected])


@pytest.fixture
def rosco_host(monkeypatch, tmp_path):
    """ROSCO's own class. Only its wind-farm server uses the two imports that are left out."""
    pytest.importorskip("rosco", reason="ROSCO was not found: pip install --no-deps rosco==2.10.6")
    for name in ("zmq", "rosco.toolbox.ofTools.util.FileTools"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    monkeypatch.chdir(tmp_path)
    return importlib.import_module("rosco.toolbox.control_interface").ControllerInterface


def test_roscos_python_host_gets_the_demands_that_a_c_host_gets(library, rosco_host, case_file):
    cases = EVERY_PART, case_file(NOISY)
    speeds = 122.9 + 4 * np.sin(STEP * np.arange(800))
    hosts = [rosco_host(str(library), str(case), sim_name=case.stem) for case in cases]
    fixed = {"iStatus": 1, "dt": STEP, "bld_pitch": 0.26, "gen_torque": 4e4, "gen_eff": 0.944}
    fixed |= {"ws": 18.0, "Y_MeasErr": 0.0, "Yaw_fromNorth": 0.0}
    answers = [[], []]
    for count, speed in enumerate(speeds):
        state = fixed | {"t": count * STEP, "gen_speed": speed, "rot_speed": speed / 97}
        for host, rows in zip(hosts, answers, strict=True):
            rows.append(host.call_controller(state)[:2])
            assert host.aviFAIL.value == 0, host.avcMSG.value
    constants = {4: 0.26, 33: 0.26, 34: 0.26, 23: 4e4, 27: 18.0}
    inputs = {20: speeds, 21: speeds / 97}
    inputs |= {record: np.full_like(speeds, value) for record, value in constants.items()}
    for case, rows in zip(cases, answers, strict=True):
        from_c = replay(library, case, inputs, STEP, [47, 42], {"WINDFTC_COMPILED": "0"}).answers
        assert np.array_equal(np.transpose(rows), [from_c[47], from_c[42]])
        assert np.ptp(from_c[47]) > 1000


def test_roscos_python_host_shows_a_bad_case_at_once(library, rosco_host, case_file, capfd):
    host = rosco_host(str(library), str(case_file("diagnosys: []")))
    assert host.aviFAIL.value < 0
    assert "Did you mean 'diagnosis'" in capfd.readouterr().err


def first_step_under(python, library, *more):
    code = "import sys, host; host.Host(*sys.argv[1:]).step(0)"
    command = [python, "-B", "-c", code, library, EVERY_PART, *more]
    return subprocess.run(command, cwd=SUPPORT, env={}, capture_output=True, text=True)


def test_a_python_host_that_ends_with_no_last_call_keeps_its_channels(library, tmp_path):
    assert first_step_under(sys.executable, library, tmp_path / "run").returncode == 0
    assert len(read_outb(tmp_path / "run.windftc.outb")["Time"]) == 1


def test_a_python_host_from_another_environment_is_told_what_it_lacks(library, tmp_path):
    import _cffi_backend

    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    python = tmp_path / "bin" / "python"
    for cause in ("it cannot load cffi", "cannot load windftc: ModuleNotFoundError"):
        message = first_step_under(python, library).stderr.splitlines()[-1]
        assert str(python) in message and cause in message and "Install windftc there" in message
        assert "WINDFTC_PYTHON" not in message
        shutil.copy(_cffi_backend.__file__, next(tmp_path.glob("lib/*/site-packages")))


def test_a_python_host_of_another_version_is_told_so(library):
    folders = [*os.get_exec_path(), *Path(sys.base_prefix).parent.glob("3.*/bin")]
    minors = {10, 11, 12, 13, 14} - {sys.version_info.minor}
    found = [Path(folder, f"python3.{minor}") for folder in folders for minor in sorted(minors)]
    others = [path for path in found if path.is_file() and path.read_bytes()[:4] == b"\x7fELF"]
    if not others:
        pytest.skip("no Python of another version was found")
    for python in others:
        message = first_step_under(python, library).stderr.splitlines()[-1]
        assert f"already runs Python {python.name.removeprefix('python')}" in message
        assert f"built for 3.{sys.version_info.minor}" in message
