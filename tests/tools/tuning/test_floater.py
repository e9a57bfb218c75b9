"""A floating deck's hull and mooring."""

import numpy as np
import pytest

from studies.rosco import edit
from windftc.core.description import shipped_description
from windftc.core.errors import CaseError
from windftc_tools.case.loading import load_case
from windftc_tools.engines.openfast.deck import export_deck
from windftc_tools.formats.input_file import InputFile
from windftc_tools.tuning.describe import describe
from windftc_tools.tuning.floater import Floater
from windftc_tools.tuning.floater.members import member_matrices
from windftc_tools.tuning.floater.moorings import read_lines
from windftc_tools.turbines.deck import read_model
from windftc_tools.turbines.model import GRAVITY
from windftc_tools.turbines.mooring import stiffness_of
from windftc_tools.turbines.own_deck import OwnDeck

MOORDYN = """--- MoorDyn ---
A title
--- LINE TYPES ---
Name Diam MassDen EA
(-) (m) (kg/m) (N)
chain 0.1 100 1e9
--- POINTS ---
ID Type X Y Z
(-) (-) (m) (m) (m)
1 Fixed {anchor} 0 -150
2 Vessel 20 0 -4
3 Free 200 0 -100
--- LINES ---
ID LineType AttachA AttachB UnstrLen
(-) (-) (-) (-) (m)
{lines}
--- OPTIONS ---
"""
SPAR = """title
title
1 NAxCoef
1 0 0 1
2 NJoints
1 0 0 -100 1
2 0 0 10 1
1 NPropSets
1 10 0.5
SimplCd SimplCdMG SimplCa SimplCaMG SimplCp SimplCpMG
0 0 0.8 0 1 1
1 NMembers
1 1 2 1 1 0.5 1 False
1 NFillGroups
1 1 -80 2000
0 NMGDepths
"""


@pytest.fixture
def barge(tmp_path):
    changes = ["turbine=barge", "duration=2", "wind.turbulence=0"]
    export_deck(load_case("baseline", changes), tmp_path)
    return tmp_path / "barge.fst"


def test_the_barge_s_deck_pitches_as_its_model_does(barge):
    def pitching():
        return describe(read_model(barge), Floater(OwnDeck(barge)).matrices, floats=True).platform

    found, ours = pitching(), shipped_description("barge").platform
    assert found.frequency_hz == pytest.approx(ours.frequency_hz, rel=0.02)
    assert found.mass == pytest.approx(ours.mass, rel=0.05)
    edit(InputFile(barge).file("EDFile"), PtfmRefzt=-3.0)  # which changes no physics
    assert pitching().frequency_hz == pytest.approx(found.frequency_hz, rel=5e-3)

    hull = next(barge.parent.rglob("*.hst"))
    hull.write_text(hull.read_text() + "5 7 1.0\n")
    with pytest.raises(CaseError, match=r"\.hst, line \d+: should be two freedoms"):
        pitching()


def test_moordyn_s_segments_and_tendons(barge):
    def stiffness(anchor, *lines):
        barge.with_name("lines.dat").write_text(
            MOORDYN.format(anchor=anchor, lines="\n".join(lines))
        )
        return stiffness_of(read_lines(OwnDeck(barge), 150.0, 0.0), np.zeros(6))

    edit(barge, CompMooring=3, MooringFile="lines.dat")
    whole = stiffness(420, "1 chain 1 2 470")
    assert whole[0, 0] > 0
    assert stiffness(420, "1 chain 1 3 300", "2 chain 3 2 170") == pytest.approx(whole, rel=1e-4)
    assert stiffness(20, "1 chain 1 2 145.5")[2, 2] == pytest.approx(1e9 / 145.5)
    with pytest.raises(CaseError, match="no anchor holds"):
        stiffness(420, "1 chain 3 2 170")


def test_a_ballasted_spar_by_strip_theory(tmp_path):
    (tmp_path / "spar.dat").write_text(SPAR)
    mass, _, stiffness = member_matrices(InputFile(tmp_path / "spar.dat"), 1000.0, 200.0, 0.0)
    water, ballast = 1000 * np.pi * 5**2 * 100, 2000 * np.pi * 4.5**2 * 20
    assert mass[0, 0] == pytest.approx(0.8 * water + ballast, rel=0.01)
    righting = 1000 * np.pi * 5**4 / 4 - 50 * water + 90 * ballast
    assert stiffness[4, 4] == pytest.approx(GRAVITY * righting, rel=0.01)
