"""The one diagnosis of the turbine, on which the compensators and the supervisor act."""

from typing import Final

from windftc.core.signals import ALL_PLACES, BLADES, CONVERTER, POWER, ROTOR, TORQUE
from windftc.diagnosis.base import (
    AMBIGUOUS,
    HEALTHY,
    PITCH_RUNAWAY,
    SLOW_ACTUATOR,
    STUCK_BLADE,
    UNKNOWN,
    VERDICTS,
    Diagnoser,
    Finding,
    is_name,
)

# From the verdict that says least to the gravest. The other names rank between, by their codes.
VAGUE: Final = (HEALTHY, UNKNOWN, AMBIGUOUS, SLOW_ACTUATOR)
GRAVE: Final = (STUCK_BLADE, PITCH_RUNAWAY)
RANKING: Final = [*VAGUE, *[v for v in range(len(VERDICTS)) if v not in VAGUE + GRAVE], *GRAVE]
RANKS: Final = [RANKING.index(verdict) for verdict in range(len(VERDICTS))]


class JointDiagnosis:
    """Joins the diagnosers' findings, place by place. It keeps nothing from step to step.

    - An isolated torque or power sensor explains the alarms on the speeds and the converter of
      the diagnosers that take those two sensors on trust.
    - One of two twin sensors that is isolated explains what others say of the drive there.
    - The place is `ambiguous` if the diagnosers blame different twins, or a single pitch sensor
      and also its drive.
    - Otherwise the gravest verdict stands.
    """

    def __init__(self, diagnosers: list[Diagnoser], duplicated: bool) -> None:
        self.diagnosers = diagnosers
        self.duplicated = duplicated
        self.findings = [Finding() for _ in ALL_PLACES]
        # At each place, all the verdicts that nothing has explained away.
        self.standing: list[list[int]] = [[] for _ in ALL_PLACES]
        self.has_alarm = False

    def has_failed(self, place: int) -> bool:
        """Say whether a sensor has been isolated at a place."""
        return self.findings[place].sensor > 0

    def update(self) -> None:
        had_alarm, self.has_alarm = self.has_alarm, self._sees_alarm()
        if had_alarm or self.has_alarm:
            for place in range(len(ALL_PLACES) - 1, -1, -1):  # torque and power before the speeds
                self._join(place)

    def _sees_alarm(self) -> bool:
        for diagnoser in self.diagnosers:
            for finding in diagnoser.findings:
                if finding.verdict != HEALTHY:
                    return True
        return False

    def _join(self, place: int) -> None:
        joint, alarms = self.findings[place], self._alarms(place)
        joint.set(HEALTHY)
        if not alarms:
            self.standing[place].clear()
            return
        on_sensor = [alarm for alarm in alarms if alarm.sensor > 0]
        is_contested = any(alarm.sensor != on_sensor[0].sensor for alarm in on_sensor)
        if on_sensor and place < BLADES and not self.duplicated:
            is_contested = any(alarm.sensor == 0 and is_name(alarm.verdict) for alarm in alarms)
        if is_contested:
            joint.set(AMBIGUOUS)
        else:
            alarms = on_sensor or alarms
            for alarm in alarms:
                if RANKS[alarm.verdict] > RANKS[joint.verdict]:
                    joint.verdict, joint.sensor = alarm.verdict, alarm.sensor
        self.standing[place] = [alarm.verdict for alarm in alarms]

    def _alarms(self, place: int) -> list[Finding]:
        is_misled = ROTOR <= place <= CONVERTER and (
            self.has_failed(TORQUE) or self.has_failed(POWER)
        )
        return [
            diagnoser.findings[place]
            for diagnoser in self.diagnosers
            if diagnoser.findings[place].verdict != HEALTHY
            and not (is_misled and diagnoser.trusts_torque_and_power)
        ]
