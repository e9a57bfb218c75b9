import os
import re
from pathlib import Path

import pytest
from hypothesis import settings

from windftc_discon.build import library_path
from windftc_discon.compiled import compile_now
from windftc_tools.system.openfast import OUR_RELEASE, find_openfast
from windftc_tools.system.programs import find_program, install_command

# Each core has its own worker, so further threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption(
        "--require-openfast",
        action="append",
        default=[],
        metavar="RELEASE",
        help="fail the tests that would skip for want of this release, as 4.1; may be repeated",
    )


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "openfast(*releases): needs OpenFAST 5 and TurbSim, and one of these releases"
    )


def releases_of(item):
    marker = item.get_closest_marker("openfast")
    return (marker and marker.args) or (OUR_RELEASE,)


def pytest_runtest_setup(item):
    if item.get_closest_marker("openfast"):
        for releases in ((OUR_RELEASE,), releases_of(item)):
            if find_openfast(releases) is None or find_program("turbsim") is None:
                pytest.skip(f"needs OpenFAST and TurbSim: {install_command(releases[-1])}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Go by the reason, so that a test which looks for a program by itself is held to it too."""
    report = yield
    required = set(releases_of(item)) & set(item.config.getoption("require_openfast"))
    if required and call.excinfo and call.excinfo.errisinstance(pytest.skip.Exception):
        reason = call.excinfo.value.msg
        if re.search(r"openfast|turbsim|fast\.farm", reason, re.I):
            report.outcome, report.longrepr = "failed", f"--require-openfast, and yet: {reason}"
    return report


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
