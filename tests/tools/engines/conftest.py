"""A small deck of a user's, and a case on it."""

import pytest

from own_files import FIGURES, copy_small_deck
from windftc_tools.case.loading import load_case


@pytest.fixture
def deck(tmp_path):
    return copy_small_deck(tmp_path / "deck" / "mine.fst")


@pytest.fixture
def load(deck, case_file):
    path = case_file(f"turbine: deck/mine.fst{FIGURES}")
    return lambda *overrides: load_case(str(path), overrides)
