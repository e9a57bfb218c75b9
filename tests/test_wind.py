import numpy as np
import pytest
from openfast_io.turbsim_file import TurbSimFile
from scipy.signal import csd, welch

from windftc.errors import CaseError
from windftc_tools.case import load_case
from windftc_tools.engines.job import prepare
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.studies import simulate
from windftc_tools.wind.bts import write_bts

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


def test_a_users_file_drives_the_run(tmp_path):
    path = steady_file(tmp_path / "site.bts")
    series = simulate(load_case("baseline", [f"wind.file={path}", "duration=10"]), "builtin")
    assert series["Wind1VelX"] == pytest.approx(14, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "turbine", "message"),
    [
        ({"seconds": 15}, "onshore", "too short. It lasts 15.0 s.* Shorten"),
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
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, message):
    path = steady_file(tmp_path / "site.bts")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(CaseError, match=message):
        wind_path(tmp_path, f"wind.file={path}")


def test_openfast_needs_the_wind_along_the_tower(tmp_path):
    case = load_case("baseline", [f"wind.file={steady_file(tmp_path / 'a.bts')}", "duration=10"])
    with pytest.raises(CaseError, match="WrADTWR"):
        export_deck(case, tmp_path / "deck")
