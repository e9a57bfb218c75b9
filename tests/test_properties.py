"""What must hold in every run, on the first random cases. `make properties` goes on to more."""

import pytest

from studies.properties import broken_properties


@pytest.mark.usefixtures("library")  # which compiles
@pytest.mark.parametrize("number", range(12))
def test_a_random_case_keeps_every_property(number, tmp_path):
    broken = broken_properties(number, tmp_path)
    assert not broken, (tmp_path / str(number) / "case.yaml").read_text()
