"""When the controller is compiled, and how the library finds the result."""

import shutil
import time

import pytest

from command import windftc
from host import in_new_process
from windftc.core.cache import cache_folder
from windftc_discon import compiled, compiler
from windftc_discon.build import library_path
from windftc_discon.startup import compiled_name, installed_packages


@pytest.fixture
def builds(cache, monkeypatch):
    """The builds that this process begins, which here compile nothing."""
    begun = []
    monkeypatch.delenv("WINDFTC_COMPILED", raising=False)
    monkeypatch.setattr(compiled, "_uncompiled_steps", 0)
    monkeypatch.setattr(compiler, "compile_packages", begun.append)
    return begun


def test_runs_wait_for_the_compiler_only_once_that_repays_itself(builds):
    for _ in range(2):
        compiled.expect_steps(compiled.WORTH_WAITING // 3)
    assert not builds and compiled.compiled_packages() is None
    for _ in range(4):
        compiled.expect_steps(compiled.WORTH_WAITING // 3)
    assert len(builds) == 1 and (compiled.compiled_packages() / "windftc").is_dir()


def test_nothing_is_compiled_if_the_user_says_so(builds, monkeypatch):
    monkeypatch.setenv("WINDFTC_COMPILED", "0")
    compiled.expect_steps(compiled.WORTH_WAITING)
    compiled.compile_now()
    assert not builds


def test_one_library_serves_before_and_after_the_compiled_code_is_there(builds, case_file):
    library, case = library_path(), case_file("")
    source = installed_packages()[0] / "controller.py"
    assert in_new_process("loaded_code", library, case) == str(source)
    compiled.compile_now()
    copy = compiled.compiled_packages() / "windftc" / "controller.py"
    assert (library_path(), in_new_process("loaded_code", library, case)) == (library, str(copy))


def test_the_compiled_code_is_named_by_its_sources_and_not_by_their_place(tmp_path):
    _, package = installed_packages()
    copy = shutil.copytree(package, tmp_path / "elsewhere")
    assert compiled_name([copy]) == compiled_name([package])
    with (copy / "records.py").open("a") as file:
        file.write("\n")
    assert compiled_name([copy]) != compiled_name([package])


def test_a_command_compiles_in_the_background_after_it_has_succeeded(library, tmp_path):
    """The mypyc here notes that it was asked, and fails, which must leave nothing behind."""
    cache, asked = tmp_path / "cache", tmp_path / "asked"
    cache.mkdir()
    for entry in cache_folder().iterdir():
        if entry.name not in ("compiled", "library"):
            (cache / entry.name).symlink_to(entry)
    (tmp_path / "mypyc").mkdir()
    (tmp_path / "mypyc" / "__init__.py").write_text(f"open({str(asked)!r}, 'a').write('once')")
    variables = {"WINDFTC_CACHE": cache, "WINDFTC_COMPILED": 1, "PYTHONPATH": tmp_path}
    (tmp_path / "case.yaml").write_text("{duration: 130, wind: {turbulence: 0}}")
    result = windftc("run", "case.yaml", "--engine", "builtin", cwd=tmp_path, **variables)
    assert result.returncode == 0 and "in the background" in result.stderr
    for _ in range(600):
        if asked.exists() and not list(cache.glob("compiled/*unfinished*")):
            break
        time.sleep(0.1)
    assert asked.read_text() == "once"
    assert not [path for path in (cache / "compiled").iterdir() if path.is_dir()]
