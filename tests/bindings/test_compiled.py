"""Compiled and uncompiled code give the same results, in every shipped case and reference."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from places import SUPPORT
from studies import regression
from windftc.controller import Controller
from windftc.diagnosis.base import VERDICTS
from windftc_tools.case.loading import load_case, shipped_cases

STEPS = 800
FLY = f"""
import json, sys
from host import unbroken
library, *cases = sys.argv[1:]
rows = [unbroken(library, case, "", -1, {STEPS}) for case in cases]
print(json.dumps([sys.modules["windftc.controller"].__file__, rows]))
"""
REPLAY = """
import json, sys
from host import replayed
library, *cases = sys.argv[1:]
rows = [replayed(library, case, case + ".json") for case in cases]
print(json.dumps([sys.modules["windftc.controller"].__file__, rows]))
"""


def hurried(case):
    """Bring the faults into the few seconds that the test flies."""
    faults = [
        fault.model_copy(
            update={"start": 2.0 + i, "end": 4.5 + i, "ramp": float(fault.kind != "grid_loss")}
        )
        for i, fault in enumerate(case.faults)
    ]
    return case.model_copy(update={"faults": tuple(faults)})


def both_ways(script, library, cases):
    """Return each case's rows from the compiled code, and then from the plain."""

    def run(compiled):
        command = [sys.executable, "-c", script, library, *cases]
        environment = os.environ | {"WINDFTC_COMPILED": compiled}
        return json.loads(subprocess.check_output(command, cwd=SUPPORT, env=environment))

    (code, compiled), (source, interpreted) = run("1"), run("0")
    assert (Path(code).suffix, Path(source).suffix) == (".so", ".py")
    return compiled, interpreted


def test_every_shipped_case_gives_the_same_demands_and_channels(library, tmp_path):
    paths = {name: tmp_path / f"{name}.yaml" for name in shipped_cases()}
    for name, path in paths.items():
        hurried(load_case(name)).save(path)
    compiled, interpreted = both_ways(FLY, library, paths.values())
    assert [len(rows) for rows in compiled] == [STEPS] * len(paths)
    assert [name for name, a, b in zip(paths, compiled, interpreted, strict=True) if a != b] == []


def test_openfasts_signals_lead_both_to_the_same_verdicts_and_stop(library, tmp_path):
    cases = {tmp_path / name: regression.reference_case(name) for name in ("learnt", "stop")}
    for path, case in cases.items():
        case.save(path)
        inputs = regression.swap_inputs(regression.load_reference(path.name))
        inputs[3] = np.full_like(inputs[4], case.time_step)
        path.with_suffix(".json").write_text(json.dumps({n: list(v) for n, v in inputs.items()}))
    for case, ours, plain in zip(cases.values(), *both_ways(REPLAY, library, cases), strict=True):
        np.testing.assert_array_equal(ours, plain)
        names = [name for name, _ in Controller(case, case.time_step).channels()]
        last = dict(zip(names, ours[-1][-len(names) :], strict=True))
        assert VERDICTS[round(last["LkVerdict2"])] == case.faults[0].kind
