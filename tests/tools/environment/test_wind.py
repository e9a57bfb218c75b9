import struct

import numpy as np
import pytest
from openfast_io.turbsim_file import TurbSimFile
from scipy.signal import csd, welch

from damage import damaged
from windftc.core.errors import CaseError, WindftcError
from windftc_tools.case.loading import load_case
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.environment.wind import provide_wind
from windftc_tools.formats.bts import HEADER, write_bts
from windftc_tools.runs.simulation import simulate

GENERATORS = ["builtin", pytest.param("turbsim", marks=pytest.mark.openfast)]


def wind_path(tmp_path, *overrides):
    return prepare(load_case("baseline", ["duration=20", *overrides]), tmp_path / "log").wind.path


def steady_file(path, spacing=20.0, seconds=100.0):
    velocity = np.zeros((3, 10, 81), np.float32)
    velocity[0] = 14
    write_bts(path, velocity, 9, spacing, seconds / 10, 14.0, 90.0)
    return path


@pytest.mark.parametrize("generator", GENERATORS)
def test_the_field_is_iec_kaimal_turbulence(generator, tmp_path):
    """Both generators meet one check, as read by openfast-io."""
    field = TurbSimFile(str(wind_path(tmp_path, f"wind.generator={generator}")))
    velocity, z = field["u"], field["z"]
    assert velocity[0].mean(axis=(0, 1)) == pytest.approx(18 * (z / 90) ** 0.2, abs=0.01)
    assert velocity[:, :, 7, 7].std(axis=1) == pytest.approx([2.34, 1.872, 1.17], rel=0.002)
    assert field["uTwr"].shape[2] > 0

    def mean_spectrum(estimate, *signals):
        frequency, spectra = estimate(*signals, fs=20, nperseg=2000, axis=0)
        return frequency, spectra.mean(axis=(1, 2))

    for component, length in enumerate((340.2, 113.4, 27.72)):
        frequency, spectrum = mean_spectrum(welch, velocity[component])
        ratio = (spectrum * (1 + 6 * frequency * length / 18) ** (5 / 3))[5:805].reshape(8, -1)
        assert ratio.mean(axis=1) == pytest.approx(ratio.mean(), rel=0.05)
    frequency, spectrum = mean_spectrum(welch, velocity[0])
    _, cross = mean_spectrum(csd, velocity[0, :, 1:], velocity[0, :, :-1])
    coherence = np.exp(-12 * field.dy * np.hypot(frequency / 18, 0.12 / 340.2))
    assert (cross.real / spectrum)[4:50] == pytest.approx(coherence[4:50], abs=0.08)


def test_the_cache_holds_one_wind_for_each_seed(tmp_path):
    first, again, other = (
        wind_path(tmp_path, "wind.generator=builtin", f"seed={s}") for s in "112"
    )
    assert first == again
    assert first.read_bytes() != other.read_bytes()


def test_a_short_file_repeats_if_it_is_periodic_and_else_is_refused(tmp_path, capsys):
    velocity = np.zeros((3, 10, 81), np.float32)
    velocity[0] = 14 + np.arange(10)[:, None] % 5
    write_bts(path := tmp_path / "short.bts", velocity, 9, 20.0, 1.0, 16.0, 90.0)
    case = load_case("baseline", [f"wind.file={path}", "duration=20"])
    hub = simulate(case, "builtin")["Wind1VelX"]
    assert np.ptp(hub) > 3 and hub[800:] == pytest.approx(hub[:801], abs=1e-3)
    assert "repeats every 10 s" in capsys.readouterr().err
    path.write_bytes(b"\7" + path.read_bytes()[1:])
    with pytest.raises(CaseError, match=r"short\.bts: wind\.file: the wind is too short"):
        simulate(case, "builtin")


def test_a_users_file_drives_the_run(tmp_path):
    path = steady_file(tmp_path / "site.bts")
    series = simulate(load_case("baseline", [f"wind.file={path}", "duration=10"]), "builtin")
    assert series["Wind1VelX"] == pytest.approx(14, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "turbine", "message"),
    [
        ({"spacing": 15}, "onshore", "too small.* Make a larger grid"),
        ({"spacing": 17}, "barge", "too small.* Make a larger grid"),
    ],
)
def test_a_file_that_cannot_hold_the_run_is_refused_before_it(tmp_path, keys, turbine, message):
    path = steady_file(tmp_path / "site.bts", **keys)
    with pytest.raises(CaseError, match=f"site.bts: wind.file: .*{message}"):
        wind_path(tmp_path, f"wind.file={path}", f"turbine={turbine}")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda raw: raw[:-1], "cut short"),
        (lambda raw: raw[:30], "not a TurbSim"),
        (lambda raw: b"Time,Wind\n" * 99, "not a TurbSim"),
        (lambda raw: b"", "not a TurbSim"),
        (lambda raw: raw[:14] + struct.pack("<i", 9) + raw[18:], "and its header says"),
        (lambda raw: raw[:42] + struct.pack("<f", 1e-3) + raw[46:], "damaged: it holds .* m/s"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, message):
    path = steady_file(tmp_path / "site.bts")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(CaseError, match=message):
        wind_path(tmp_path, f"wind.file={path}")


def test_any_header_gives_a_wind_or_a_case_error(tmp_path):
    path = steady_file(tmp_path / "site.bts")
    case = load_case("baseline", [f"wind.file={path}", "duration=10"])
    extremes = [struct.pack("<f", value) for value in (0, -1, 1e-40, 3e38, np.inf, np.nan)]
    accepted = 0
    for raw in damaged(path.read_bytes(), 1000, extremes, HEADER.size):
        path.write_bytes(raw)
        try:
            outcome = provide_wind(case, tmp_path / "log")
        except CaseError as error:
            outcome = str(error)
        if isinstance(outcome, str):
            assert outcome.startswith(f"{path}: wind.file: ")
        else:
            accepted += 1
            assert (outcome.rows, outcome.columns, outcome.steps) == (9, 9, 10)
    assert 0 < accepted < 1000


def test_a_folder_is_no_wind_file(tmp_path):
    with pytest.raises(CaseError, match="this is not a file"):
        wind_path(tmp_path, f"wind.file={tmp_path}")


def test_a_wind_too_large_to_make_is_refused(tmp_path):
    with pytest.raises(CaseError, match=r"wind\.grid_points: .* may last 5919 s"):
        wind_path(tmp_path, "wind.grid_points=41", "duration=36000")


def test_a_wind_that_turbsim_cuts_short_is_not_cached(tmp_path, monkeypatch):
    fake = tmp_path / "turbsim"
    fake.write_text(f"#!/bin/sh\nhead -c 999 '{steady_file(tmp_path / 'a.bts')}' > wind.bts\n")
    fake.chmod(0o755)
    monkeypatch.setenv("TURBSIM", str(fake))
    monkeypatch.setenv("WINDFTC_CACHE", str(tmp_path / "cache"))
    with pytest.raises(WindftcError, match="TurbSim left no whole wind file"):
        provide_wind(load_case("baseline"), tmp_path / "log")
    assert not list(tmp_path.glob("cache/**/wind.bts"))


def test_openfast_needs_the_wind_along_the_tower(tmp_path):
    case = load_case("baseline", [f"wind.file={steady_file(tmp_path / 'a.bts')}", "duration=10"])
    with pytest.raises(CaseError, match="WrADTWR"):
        export_deck(case, tmp_path / "deck")
