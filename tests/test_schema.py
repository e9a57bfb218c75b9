"""The JSON Schema that editors use must agree with the code that reads cases."""

import json
import re

import pytest
import yaml
from jsonschema import Draft7Validator

from openfast_cases import SCHEMA
from places import DATA, ROOT
from studies.case_schema import schema_text
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case, shipped_cases

VALIDATOR = Draft7Validator(json.loads(SCHEMA.read_bytes()))


class EditorsLoader(yaml.SafeLoader):
    """Editors follow YAML 1.2, in which 5e6 is a number."""


EditorsLoader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"-?[\d.]+e[-+]?\d+$"), list("-.0123456789")
)


def complaints(text):
    return [error.message for error in VALIDATOR.iter_errors(yaml.load(text, EditorsLoader))]


def test_the_schema_is_current_and_well_formed():
    assert SCHEMA.read_text() == schema_text(), "run 'make docs'"
    Draft7Validator.check_schema(VALIDATOR.schema)


def test_it_accepts_the_shipped_cases_as_written_and_filled_in(tmp_path):
    assert len(shipped_cases()) > 20
    for path in [*shipped_cases().values(), DATA / "every_part.yaml"]:
        load_case(str(path)).save(tmp_path / "filled.yaml")
        assert complaints(path.read_text()) == [], path
        assert complaints((tmp_path / "filled.yaml").read_text()) == [], path


def test_it_accepts_the_cases_in_the_manual():
    pages = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    texts = re.findall(r"```yaml\n(.*?)```", pages, re.S)
    assert len(texts) > 15
    assert [text for text in texts if complaints(text)] == []


@pytest.mark.parametrize(
    "text",
    [
        "diagnosis: [likelihood]",
        "diagnosis: likelihood",
        "control: production",
        "control: {ipc: true, hysteresis: false, pitch: {kp: 0.01}}",
        "wind: {turbulence: B}",
        "actuators: hydraulic",
        "actuators: {delay: 0.02}",
        "faults: {kind: pitch_runaway, blade: all}",
        "faults:",
        "channels: OoPDefl1",
        "supervisor: {commands: {kind: normal_stop, at: 5}}",
        "{diagnosis: likelihood, tolerance: {kind: safe_stop, faults: stuck_blade}}",
    ],
)
def test_it_accepts_the_short_forms(text, case_file):
    load_case(str(case_file(text)))
    assert complaints(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "durration: 5",
        "wind: {sped: 14}",
        "wind: {speed: 90}",
        "wind: {turbulence: D}",
        "wind: {event: {start: 40}}",
        "control: productoin",
        "control: {pitch: {kpp: 1}}",
        "control: {pitch: {kind: gspi, horizon: 5}}",
        "control: {ipc: {pk: 1}}",
        "actuators: {kind: hydraulic, fricton: 2}",
        "diagnosis: [likelyhood]",
        "diagnosis: [{kind: likelihood, lern: 300}]",
        "faults: [{blade: 2}]",
        "faults: [{kind: pump_wear, blade: 4}]",
        "faults: [{kind: pump_wear, bias_deg: 1}]",
        "faults: [{python: 'fault.py:Fault', blad: 2}]",
    ],
)
def test_it_flags_what_windftc_refuses(text, case_file):
    with pytest.raises(CaseError):
        load_case(str(case_file(text)))
    assert complaints(text)
