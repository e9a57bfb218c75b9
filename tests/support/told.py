"""A diagnoser whose findings a test sets, for the parts that act on them."""

from rig import STEP
from windftc.assembly import nominal_for
from windftc.case.schema import ControllerCase
from windftc.diagnosis.base import Diagnoser
from windftc.diagnosis.joint import JointDiagnosis


class Told(Diagnoser):
    def __init__(self):
        super().__init__()
        self.angles, self.changes = None, [None] * 3

    def update(self, measured, last):
        pass

    def misalignment(self):
        return self.angles

    def change_of(self, blade):
        return self.changes[blade]


def joined(*diagnosers, duplicated=False):
    """Join the findings as they stand. `update` joins them again."""
    joint = JointDiagnosis(list(diagnosers), duplicated)
    joint.update()
    return joint


def nominal(step=STEP, **case):
    return nominal_for(ControllerCase.model_validate(case), step)
