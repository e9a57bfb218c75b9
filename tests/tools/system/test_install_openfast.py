"""`windftc install`, against a conda channel that the tests serve on this machine."""

import hashlib
import io
import json
import os
import signal
import subprocess
import tarfile
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from command import WINDFTC
from places import ROOT
from windftc.core.errors import WindftcError
from windftc_tools.system import conda_forge
from windftc_tools.system.install import install_openfast
from windftc_tools.system.openfast import find_openfast
from windftc_tools.system.programs import find_program, installation_folder

pytest.importorskip("rattler")

WAIT = 60  # s, which only a fault takes


def package(version, turbsim="echo TurbSim"):
    """Return a conda package with stand-ins for the programs, and its entry in the index."""
    index = {"name": "openfast", "version": version, "build": "0", "build_number": 0}
    index |= {"depends": [], "subdir": "noarch"}
    scripts = {"openfast": f"echo OpenFAST-v{version}", "turbsim": turbsim, "aerodyn_driver": ""}
    files = {f"bin/{name}": f"#!/bin/sh\n{body}\n" for name, body in scripts.items()}
    files |= {"info/files": "\n".join(files), "info/index.json": json.dumps(index)}
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:bz2") as archive:
        for name, text in files.items():
            (entry := tarfile.TarInfo(name)).size, entry.mode = len(text), 0o755
            archive.addfile(entry, io.BytesIO(text.encode()))
    data = packed.getvalue()
    return data, index | {"size": len(data), "sha256": hashlib.sha256(data).hexdigest()}


class Channel(ThreadingHTTPServer):
    """Clear `flowing` to hold a download. `began` is set when one is asked for."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.index, self.downloads = {}, {}, 0
        self.began, self.flowing = threading.Event(), threading.Event()
        self.flowing.set()

    def offer(self, version, **options):
        name = f"openfast-{version}-0.tar.bz2"
        self.files[name], self.index[name] = package(version, **options)
        return name

    def handle_error(self, *_):
        """The tests end clients in the middle of a download."""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        *_, subdir, name = self.path.split("/")
        data = self.server.files.get(name)
        if name == "repodata.json":
            packages = self.server.index if subdir == "noarch" else {}
            data = json.dumps({"packages": packages}).encode()
        elif data and self.command == "GET":
            self.server.downloads += 1
            self.server.began.set()
            self.server.flowing.wait(WAIT)
        self.send_response(404 if data is None else 200)
        self.send_header("Content-Length", str(len(data or b"")))
        self.end_headers()
        if data and self.command == "GET":
            self.wfile.write(data)

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def channel(tmp_path, monkeypatch):
    """A machine with no OpenFAST, whose conda-forge is ours."""
    with Channel() as server:
        for version in ("3.4.1", "4.1.2", "4.1.10", "4.2.1", "5.0.0"):
            server.offer(version)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("CONDA_CHANNEL_ALIAS", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "my data: é"))
        monkeypatch.setenv("PATH", str(tmp_path))
        for variable in ("OPENFAST", "TURBSIM"):
            monkeypatch.delenv(variable, raising=False)
        yield server
        server.flowing.set()
        server.shutdown()


def install(version=None):
    return " ".join(install_openfast(version))


def start():
    command = [WINDFTC, "install", "openfast"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def left():
    return sorted(set(os.listdir(installation_folder())) - {".lock"})


def test_each_release_is_found_once_it_is_installed_and_is_downloaded_once(channel):
    assert "4.1.10 are now in" in install("4.1")
    assert find_openfast(["5.0"]) is None
    assert "5.0.0 are now in" in install()
    assert "already" in install() and "already" in install("v4")
    assert (left(), channel.downloads) == (["4.1.10", "5.0.0"], 2)
    assert [find_openfast([release]).version for release in ("4.1", "5.0")] == left()
    assert find_program("turbsim") == installation_folder() / "5.0.0" / "bin" / "turbsim"
    assert sorted(os.listdir(installation_folder() / "5.0.0" / "bin")) == ["openfast", "turbsim"]


def test_an_openfast_of_the_users_own_spares_the_download(channel, tmp_path):
    for name, title in (("openfast", "OpenFAST-v5.0.1"), ("turbsim", "TurbSim")):
        (tmp_path / name).write_text(f"#!/bin/sh\necho {title}")
        (tmp_path / name).chmod(0o755)
    assert install() == f"OpenFAST 5.0.1 is already at {tmp_path / 'openfast'}."
    assert "5.0.0 are now in" in install("5")
    assert find_openfast(["5.0"]).version == "5.0.1"


def test_a_damaged_installation_is_replaced(channel):
    install("5.0.0")
    find_program("turbsim").write_text("#!/bin/sh\nexit 3")
    assert "are now in" in install()
    assert subprocess.check_output([find_program("turbsim")]) == b"TurbSim\n"
    assert left() == ["5.0.0"]


@pytest.mark.parametrize(
    ("version", "cause"),
    [
        ("4.0", r"has no OpenFAST 4\.0 .* install 5\.0\.0, 4\.2\.1, 4\.1\.10, 4\.1\.2\. For"),
        ("3.4", r"windftc runs OpenFAST 3\.5 to 5\.0, and not 3\.4"),
        ("../5", "not a version"),
    ],
)
def test_a_version_that_cannot_be_had_is_explained(channel, version, cause):
    with pytest.raises(WindftcError, match=cause):
        install(version)
    assert channel.downloads == 0


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        ("lost", "404"),
        ("swapped", "(?i)hash|checksum|sha256"),
        ("stalled", "Nothing has arrived for 0.5 s"),
        ("unusable", "turbsim does not run .no libgfortran"),
    ],
)
def test_a_failed_download_says_why_and_leaves_nothing(channel, monkeypatch, mishap, cause):
    name = channel.offer("5.0.0")
    if mishap == "lost":
        del channel.files[name]
    elif mishap == "swapped":
        channel.files[name], _ = package("5.0.0", turbsim="echo TurbSim of another build")
    elif mishap == "stalled":
        monkeypatch.setattr(conda_forge, "PATIENCE", 0.5)
        channel.flowing.clear()
    else:
        channel.offer("5.0.0", turbsim="echo no libgfortran >&2; exit 127")
    with pytest.raises(WindftcError, match=cause) as failure:
        install()
    assert failure.value.__notes__ == ["Nothing was installed."]
    assert left() == []


def test_a_folder_that_cannot_be_made_is_named(channel):
    installation_folder().parents[1].write_text("a file")
    with pytest.raises(WindftcError, match=r"my data.*cannot install there.*XDG_DATA_HOME"):
        install()


def test_a_failure_of_pip_is_shown(channel, monkeypatch):
    monkeypatch.setattr(conda_forge, "RATTLER", "0.0")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    with pytest.raises(WindftcError, match=r"(?s)downloading py-rattler failed.*No matching"):
        install()
    assert left() == []


@pytest.mark.parametrize("kill", [signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_download_leaves_no_release(channel, kill):
    channel.flowing.clear()
    with start() as process:
        assert channel.began.wait(WAIT)
        process.send_signal(kill)
        said = process.communicate(timeout=WAIT)[1]
    assert find_program("openfast") is None
    if kill == signal.SIGTERM:
        assert said.endswith("interrupted by SIGTERM.\nNothing was installed.\n")
        assert left() == []
    else:  # which leaves its scratch folder to the next installation
        channel.flowing.set()
        install()
        assert left() == ["5.0.0"]


def test_the_second_of_two_installations_waits_and_takes_the_firsts(channel):
    channel.flowing.clear()
    with start() as first:
        assert channel.began.wait(WAIT)
        with start() as second:
            said = second.stderr.readline()
            channel.flowing.set()
            outputs = [process.communicate(timeout=WAIT)[0] for process in (first, second)]
    assert "waiting for another installation" in said
    assert ["5.0.0 are now in" in output for output in outputs] == [True, True]
    assert (left(), channel.downloads) == (["5.0.0"], 1)


def test_the_tests_use_the_rattler_that_users_get():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert f"py-rattler=={conda_forge.RATTLER}.*" in project["optional-dependencies"]["dev"]
    assert not any("rattler" in each for each in project["dependencies"])
