import os
from pathlib import Path

import pytest
from hypothesis import settings

from windftc_discon.build import library_path
from windftc_discon.compiled import compile_now
from windftc_tools.system.programs import find_program

# Each core has its own worker, so further threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


def pytest_configure(config):
    config.addinivalue_line("markers", "openfast: needs the openfast and turbsim programs")


def pytest_runtest_setup(item):
    if item.get_closest_marker("openfast"):
        for program in ("openfast", "turbsim"):
            if find_program(program) is None:
                pytest.skip(f"{program} was not found; see 'windftc doctor'")


@pytest.fixture(scope="session")
def library():
    compile_now()
    return library_path()


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("NREL's trace and decks are not in ../shared")
    return SHARED


@pytest.fixture
def case_file(tmp_path):
    def write(text, name="case.yaml"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache."""
    monkeypatch.setenv("WINDFTC_CACHE", str(tmp_path / "a cache"))
    return tmp_path / "a cache"
