"""A user's law, diagnoser and fault, as written against release 3beaee7. Never edit this file."""

from windftc.own import Demands, Measured, Turbine


class Law:
    """A PI law that reads every attribute it is given."""

    def __init__(self, turbine: Turbine, kp: float = 0.006, ki: float = 0.0025):
        self.channels = {"error": "rad/s", "thrust": "N-m", "motion": "-", "loss": "W"}
        self.turbine, self.kp, self.ki = turbine, kp, ki
        self.lag = 2 * turbine.damping_ratio / turbine.natural_frequency
        self.integral = None
        assert turbine.seed >= 0 and turbine.pitch_rate > 0 and turbine.torque_rate > 0

    def step(self, time: float, measured: Measured, last: Demands):
        turbine = self.turbine
        if self.integral is None:
            self.integral = last.pitch[0]
        speed = (measured.generator_speed + turbine.gear_ratio * measured.rotor_speed) / 2
        self.error = speed - turbine.rated_speed
        self.integral += self.ki * self.error * turbine.time_step
        self.integral = min(max(self.integral, turbine.pitch_min), turbine.pitch_max)
        self.thrust = sum(measured.out_of_plane_moment) + 0 * sum(measured.in_plane_moment)
        self.motion = measured.fore_aft_acceleration + measured.sideways_acceleration
        self.motion += measured.platform_pitch_rate + measured.azimuth * measured.wind_speed
        self.loss = measured.generator_torque * speed - measured.power
        torque = min(turbine.rated_power / turbine.efficiency / speed, turbine.torque_max)
        torque = min(torque, last.torque + 0.01 * turbine.rated_torque)
        return [self.kp * self.error + self.integral] * 3, torque


class Lag:
    def __init__(self, turbine, threshold=0.01):
        self.threshold = threshold

    def step(self, time, measured, last):
        errors = [abs(a - d) for a, d in zip(measured.pitch, last.pitch, strict=True)]
        limit = sorted(errors)[1] + self.threshold
        return {f"blade {n}": "pitch_bias" for n, error in enumerate(errors, 1) if error > limit}


class Shift:
    def __init__(self, turbine, size=0.03):
        self.size = size

    def step(self, time, level, demand):
        return demand + level * self.size
