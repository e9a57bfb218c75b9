"""Events that a deck's other modules would bring about behind the controller's back."""

import pytest

from studies.rosco import edit
from windftc.core.errors import CaseError
from windftc_tools.engines.own_deck.events import check_timed_events
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.own_deck import OwnDeck

MOORDYN = """\
--- MoorDyn, for a study of a line's failure ---
A title
--- LINES ---
ID LineType AttachA AttachB UnstrLen
(#) (name) (#) (#) (m)
1 chain 1 2 470
--- FAILURE ---
FailureID Point Line(s) FailTime FailTen
(#) (# or R#) (,) (s or 0) (N or 0)
# 1 2 1 5 0

1 2 1 900 0
{row}
--- OPTIONS ---
0.001 dtM
"""


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2 P4 2 30.5 0", "breaks a mooring line at 30.5 s"),
        ("2 R1A 2, 3,4 6d1 0 # all three", "at 60 s"),
        ("2 4 2 0 3e6", "at a tension of 3e.06 N"),
        ("2 4 2 900 3e6", "at a tension"),
        ("2 4 2 soon 0", "should end with its time"),
        ("2 4 2 60.1 0", None),
        ("2 4 2 0 0", None),
    ],
)
def test_a_mooring_line_that_may_break_within_the_run_is_refused(deck, row, message):
    deck.with_name("lines.dat").write_text(MOORDYN.format(row=row))
    edit(deck, MooringFile="lines.dat")
    check_timed_events(OwnDeck(deck), 60)  # the file is not in use
    edit(deck, CompMooring=3)
    if message is None:
        check_timed_events(OwnDeck(deck), 60)
    else:
        with pytest.raises(CaseError, match=rf"lines\.dat, line 13: FAILURE: .*{message}"):
            check_timed_events(OwnDeck(deck), 60)


@pytest.mark.parametrize(("mode", "is_told"), [(6, True), (1, False)])
def test_a_prescribed_force_gets_a_notice(deck, capsys, mode, is_told):
    deck.with_name("force.dat").write_text(f"--- StC ---\nA title\n{mode} StC_DOF_MODE\n")
    edit(InputFile(deck).file("ServoFile"), NumBStC=1, BStCfiles="force.dat")
    check_timed_events(OwnDeck(deck), 60)
    assert ("force.dat, line 3: StC_DOF_MODE" in capsys.readouterr().err) == is_told
