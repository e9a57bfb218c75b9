"""A diagnoser whose findings a test sets, for the parts that act on them."""

from rig import STEP
from windftc.assembly import nominal_for
from windftc.case.schema import ControllerCase
from windftc.core.signals import ALL_PLACES
from windftc.diagnosis.base import Diagnoser, Finding


class Told(Diagnoser):
    def __init__(self):
        super().__init__()
        self.findings = [Finding() for _ in ALL_PLACES]
        self.angles, self.changes = None, [None] * 3

    def update(self, measured, last):
        pass

    def misalignment(self):
        return self.angles

    def change_of(self, blade):
        return self.changes[blade]


def nominal(step=STEP, **case):
    return nominal_for(ControllerCase.model_validate(case), step)
