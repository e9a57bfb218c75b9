"""Users' own DISCON libraries inside ours: a small one in C, and ROSCO."""

import importlib.util
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from command import openfast
from host import Failure, Host, in_new_process
from places import DATA
from studies import rosco
from windftc.core.errors import CaseError
from windftc_discon.toolchain import c_compiler
from windftc_tools.case.loading import load_case
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.formats.outb import read_outb
from windftc_tools.runs.simulation import simulate

needs_rosco = pytest.mark.skipif(
    importlib.util.find_spec("rosco") is None,
    reason="ROSCO was not found: pip install --no-deps rosco==2.10.6",
)


@pytest.fixture(scope="module")
def counter(tmp_path_factory):
    path, source = tmp_path_factory.mktemp("counter") / "counter.so", "counter.c"
    command = [*c_compiler(), "-shared", "-fPIC", DATA / source, "-o", path]
    subprocess.run(command, check=True)
    return path


@pytest.fixture
def wrap(counter, tmp_path, case_file):
    def write(more="", mode="-", keys=""):
        if not (tmp_path / "counter.so").exists():
            shutil.copy(counter, tmp_path)
        case_file(mode, "mode.txt")
        return case_file(
            f"control: {{discon: {{library: counter.so, input: mode.txt{keys}}}}}\n{more}"
        )

    return write


def test_the_library_reads_inexact_moments_and_the_host_keeps_its_own(library, wrap):
    errors = "root_moment: {zero_error: [0, 100, 0]}, acceleration: {zero_error: [0, 20]}"
    azimuth = f"azimuth: {{zero_error_deg: [{np.degrees(3)}]}}"
    host = Host(library, wrap(f"sensors: {{{errors}, {azimuth}}}", "m"))
    assert host.step(0)[-1] == 4e6 + 123
    assert [host[record] for record in (31, 54, 60)] == [4e6, 0, 0]


def test_the_library_reads_the_nacelles_accelerometers_in_the_hosts_frame(library, wrap):
    host = Host(library, wrap("sensors: {acceleration: {zero_error: [20, 7]}}", "m"))
    host[37], host[54] = np.pi / 2, 3  # so fore-aft is along y, which record 54 holds
    assert host.step(0)[-1] == 4e6 + 23


def test_with_ideal_hardware_the_host_gets_what_the_library_alone_gives(library, wrap, tmp_path):
    hosts = (
        Host(library, wrap("actuators: ideal")),
        Host(tmp_path / "counter.so", tmp_path / "mode.txt"),
    )
    for count in range(50):
        for host in hosts:
            host[24] = count
            host.step(count)
        wrapped, alone = ([host[r] for r in (20, 35, 42, 43, 44, 47, 48)] for host in hosts)
        assert wrapped == alone and wrapped[-1] == 2 * count


def test_it_reads_our_sensors_and_its_channels_join_ours(library, wrap, tmp_path):
    case = wrap("faults: {kind: sensor_offset, sensor: generator_speed, offset: 5}")
    host, speeds = Host(library, case, tmp_path / "run"), []
    for count in range(20):
        last = host.step(count)
        speeds.append(host[20])
    host.call(-1)
    series = read_outb(tmp_path / "run.windftc.outb")
    assert series["1_Callssof"].tolist() == list(range(1, 21))
    assert series["2_GenSpeed"] == pytest.approx(np.add(speeds, 5))
    assert series.units["2_GenSpeed"] == "rad/s"
    assert series["GenTqDem"] == pytest.approx(40 + 1e-3 * np.arange(1, 21), abs=1e-9)
    assert last[-2] == 20
    assert (tmp_path / "mode.txt").read_text() == "- closed"


def test_a_collective_library_moves_every_blade(library, wrap):
    assert Host(library, wrap("actuators: ideal", "c")).step(0)[:3] == pytest.approx([0.2601] * 3)


def test_a_warning_reaches_the_host_once(library, wrap):
    host = Host(library, wrap(mode="w"))
    warnings = [host.step(count) and host.warning for count in range(4)]
    assert warnings == [None, None, "windftc: counter.so: the third call", None]


@pytest.mark.parametrize(
    ("more", "mode", "message"),
    [
        ("", "f", "counter.so: the third call"),
        ("", "n", "counter.so: its demands are not finite"),
        ("limits: {torque_max: 39000}", "-", "torque of 40001 N-m, beyond 0 to limits.torque_max"),
        ("limits: {torque_rate: 50}", "-", "torque rate of 80 N-m/s, beyond limits.torque_rate"),
        ("limits: {pitch_max_deg: 14}", "-", "pitch of 14.9.* beyond limits.pitch_max_deg"),
        ("limits: {pitch_rate_deg_s: 0.4}", "-", "0.458.* beyond limits.pitch_rate_deg_s"),
    ],
)
def test_a_failure_stops_the_run_after_a_last_call(library, wrap, tmp_path, more, mode, message):
    host = Host(library, wrap(more, mode))
    with pytest.raises(Failure, match=message):
        [host.step(count) for count in range(4)]
    assert (tmp_path / "mode.txt").read_text() == f"{mode} closed"


def test_demands_are_clipped_only_on_request(library, wrap):
    host = Host(library, wrap("limits: {torque_max: 39000}", keys=", beyond_limits: clip"))
    assert [host.step(count)[3] for count in range(3)] == [39000] * 3


def test_turbines_do_not_share_its_state(library, wrap):
    case = wrap()
    first, second = Host(library, case), Host(library, case)
    rows = [first.step(count) for count in range(10)]
    assert [second.step(count) for count in range(10)] == rows
    first.call(-1)
    assert second.step(10)[-2] == 11
    second.call(-1)
    assert Host(library, case).step(0) == rows[0]


def test_a_restart_in_compiled_code_equals_the_unbroken_run(library, wrap, tmp_path):
    checkpoint, case = tmp_path / "chkp", wrap("sensors: {generator_speed: {noise: 1}}")
    whole = in_new_process("unbroken", library, case, checkpoint, 20, 40)
    rest = in_new_process("restarted", library, checkpoint, json.dumps(whole[20]), 20, 40)
    assert rest == whole[21:]


def test_diagnosis_refuses_a_host_that_is_another_turbine(library, wrap):
    case = wrap("drivetrain: {gear_ratio: 1}\ndiagnosis: interval_bank")
    with pytest.raises(Failure, match=r"gear ratio is 97, and drivetrain\.gear_ratio 1"):
        Host(library, case).step(0)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda raw: b"MZ" + raw, "is a Windows DLL"),
        (lambda raw: b"text", "is not a Linux library"),
        (lambda raw: raw[:18] + b"\x08\0" + raw[20:], "built for another processor"),
        (lambda raw: raw.replace(b"libc.so.6", b"libq.so.6"), "cannot load .*libq.so.6"),
        (lambda raw: raw.replace(b"DISCON", b"discon"), "has no procedure 'DISCON'"),
    ],
)
def test_a_library_that_cannot_load_is_explained(counter, wrap, tmp_path, damage, message):
    (tmp_path / "counter.so").write_bytes(damage(counter.read_bytes()))
    with pytest.raises(CaseError, match=message):
        prepare(load_case(str(wrap())), tmp_path / "log")


def test_other_mistakes_are_refused_before_the_run(library, wrap, tmp_path):
    case = str(wrap(mode="\n2  ! PA_Mode - Pitch actuator mode"))
    for override, message in [
        ("seed=1", "mode.txt, line 2: PA_Mode: .* count twice"),
        ("control.discon.input=gone", "input: there is no file .*gone"),
        (f"control.discon.library={library}", "windftc's own library"),
        ("control.ipc=true", "Use its own IPC"),
    ]:
        with pytest.raises(CaseError, match=message):
            prepare(load_case(case, [override]), tmp_path / "log")


def test_a_saved_case_notices_a_changed_file_that_its_input_names(wrap, tmp_path, case_file):
    case_file("1 2 3", "table.txt")
    case = load_case(str(wrap("turbine: benchmark", '"table.txt" ! PerfFileName')))
    prepare(case, tmp_path / "log").case.save(saved := tmp_path / "saved.yaml")
    assert len(prepare(load_case(str(saved)), tmp_path / "log").case.checksums) == 3
    case_file("1 2 4", "table.txt")
    with pytest.raises(CaseError, match=r"table\.txt has changed"):
        prepare(load_case(str(saved)), tmp_path / "log")
    prepare(load_case(str(saved), ["checksums=[]"]), tmp_path / "log")


@needs_rosco
def test_two_roscos_in_one_process_stay_independent(library, tmp_path):
    keys = load_case(str(rosco.copy_deck("NREL 5 MW", tmp_path)))
    settings = keys.control.discon.input
    settings.write_text(settings.read_text().replace("1                   ! Logg", "0 ! Logg"))
    keys.save(case := tmp_path / "saved.yaml")
    first, second = in_new_process("interleave", library, library, case, case)
    assert first == second and np.ptp(np.array(first)[:, 0]) > 0.01


@needs_rosco
def test_rosco_holds_the_built_in_turbine_at_rated_power(tmp_path):
    keys = ["turbine=onshore", "duration=60", "wind.turbulence=0", "drivetrain={}"]
    series = simulate(load_case(str(rosco.copy_deck("NREL 5 MW", tmp_path)), keys), "builtin")
    assert series.since(50)["GenPwr"] == pytest.approx(5000, rel=0.01)


@needs_rosco
@pytest.mark.openfast
@pytest.mark.parametrize(("turbine", "duration"), [("NREL 5 MW", 3), ("IEA 15 MW", 0.5)])
def test_rosco_wrapped_equals_rosco_alone(tmp_path, turbine, duration):
    alone, wrapped = rosco.alone_and_wrapped(rosco.copy_deck(turbine, tmp_path), duration)
    assert np.ptp(alone["BldPitch1"]) > 0 or np.ptp(alone["GenTq"]) > 0
    for name in (name for name, unit in alone.units.items() if unit != "INVALID"):
        assert np.array_equal(alone[name], wrapped[name]), name


@needs_rosco
@pytest.mark.openfast
def test_rosco_wrapped_restarts_as_it_does_alone(tmp_path):
    keys = ["duration=2", "actuators=ideal"]
    case = load_case(str(rosco.copy_deck("NREL 5 MW", tmp_path)), keys)
    results = []
    for deck in (export_deck(case, tmp_path / "deck"), Path(case.turbine)):
        rosco.edit(deck, TMax=2, ChkptTime=1, OutFileFmt=4)
        assert openfast(deck.name, cwd=deck.parent)[0] == 0
        deck.with_suffix(".outb").unlink()
        assert openfast("-restart", "NREL-5MW.160", cwd=deck.parent)[0] == 0
        results.append(read_outb(deck.with_suffix(".outb")))
    for name in ("BldPitch1", "GenTq", "GenSpeed"):
        assert np.array_equal(results[0][name], results[1][name]), name
