"""A blade's reading against its learnt drive, and how far a healthy one may lie from it."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.core.units import DEGREE
from windftc.diagnosis.likelihood.learning.regressors import (
    FIRST_MOMENT,
    FIRST_PLAY,
    FRICTION,
    MIDDLE_PLAY,
    MIDDLE_SHARE,
    NARROW_PLAY,
    NARROW_SHARE,
    WIDE_PLAY,
    WIDE_SHARE,
    WIDTH,
    Regressors,
)
from windftc.diagnosis.likelihood.learnt_settings import LAGS, REGRESSORS, TRIANGLE, LearntDrive

OFFSET_CORNER: Final = 0.03  # rad/s; what is slower is left to the test for a shift
FAULT_DELAY: Final = 0.1  # s, by which a drive's change shows behind the motion that reveals it
STOP_CLEARANCE: Final = 0.05 * DEGREE  # nearer an end stop, a drive rests wherever it came down
BREAKAWAY: Final = 1.0  # s after such a rest, in which it takes up its play
FAST_CORNER: Final = 2.0  # rad/s, of the recent activity
SLOW_CORNER: Final = 0.1  # rad/s, of the lasting one
# Motion counts as new from this many times the learnt rate, and below this share of it.
NEW_RATE: Final = 2.0
CALM_RATE: Final = 0.33
NEW_LOAD: Final = 1.2  # times the learnt load
LOAD_POWER: Final = 1.5  # of the load beyond that; so the misfit grew in extreme coherent gusts
LOAD_CORNER: Final = 0.3  # rad/s; it averages over a turn of the rotor
LEAST_RATE: Final = 0.02 * DEGREE  # rad/s; slower motion is rest
# The model's errors, as shares of its terms for play and load, and as a lag. They were tuned on
# drives with dead bands, sticking friction and unequal speeds, none of which it can follow exactly.
TERM_ERROR: Final = 0.05
NEW_TERM_ERROR: Final = 0.5
NEW_LAG_ERROR: Final = 0.02  # s
CALM_PLAY_ERROR: Final = 0.4
# A real drive meets and leaves its rate limit later than the model, which no linear term follows.
SATURATING: Final = 0.6  # of the rate limit, in the recent root mean square
SATURATED_ERROR: Final = 4.0  # innovations, at the limit


class Model(Part):
    """A `LearntDrive` in plain floats."""

    state: ClassVar[tuple[str, ...]] = (
        "coefficients",
        "factor",
        "colour",
        "innovation",
        "deviation",
        "rate",
        "jump",
        "load",
    )

    def __init__(self) -> None:
        self.coefficients = [0.0] * REGRESSORS
        self.factor = [0.0] * TRIANGLE
        self.colour = [0.0] * LAGS
        self.innovation = 1.0
        self.deviation = 1.0
        self.rate = 0.0
        self.jump = 0.0
        self.load = 0.0

    def adopt(self, drive: LearntDrive) -> None:
        self.coefficients, self.factor = list(drive.coefficients), list(drive.doubt)
        self.colour, self.innovation = list(drive.colour), drive.innovation
        self.deviation, self.rate, self.jump = drive.deviation, drive.rate, drive.jump
        self.load = drive.load

    def predict(self, terms: list[float], first: int, last: int) -> float:
        total = 0.0
        for index in range(first, last):
            total += self.coefficients[index] * terms[index]
        return total

    def doubt(self, terms: list[float]) -> float:
        """Return φᵀPφ, the variance that the coefficients' doubt gives the prediction."""
        factor, place, variance = self.factor, 0, 0.0
        for column in range(REGRESSORS):
            total = 0.0
            for row in range(column, REGRESSORS):
                total += factor[place] * terms[row]
                place += 1
            variance += total * total
        return variance

    def whiten(self, values: list[float], first: int, stride: int) -> float:
        """Take a signal's newest value, at `first`, and the earlier ones `stride` apart."""
        value = values[first]
        for lag in range(LAGS):
            value -= self.colour[lag] * values[first + (lag + 1) * stride]
        return value

    def slow_gain(self) -> float:
        """Return the share of a constant that the whitening leaves."""
        return 1.0 - self.colour[0] - self.colour[1] - self.colour[2]

    def white_deviation(self) -> float:
        """Return the deviation of a white noise in each block that wanders as the residual does."""
        return self.innovation / self.slow_gain()

    def play(self) -> float:
        """Return half of the free play."""
        narrow, middle, wide = self.coefficients[FIRST_PLAY:FIRST_MOMENT]
        return abs(
            narrow * NARROW_SHARE * NARROW_PLAY
            + middle * MIDDLE_SHARE * MIDDLE_PLAY
            + wide * WIDE_SHARE * WIDE_PLAY
        )


class Whitened(Part):
    """A signal, passed through the filters that the residual has passed."""

    state: ClassVar[tuple[str, ...]] = ("samples", "offset")

    def __init__(self) -> None:
        self.samples = [0.0] * (LAGS + 1)  # the newest first
        self.offset = 0.0

    def update(self, sample: float, model: Model, offset_weight: float) -> float:
        self.samples = [sample, *self.samples[:LAGS]]
        value = model.whiten(self.samples, 0, 1) - self.offset
        self.offset += offset_weight * value
        return value


class Motion(Part):
    """An angle's whitened rate and acceleration by differences, as they were `FAULT_DELAY` ago."""

    state: ClassVar[tuple[str, ...]] = ("angle", "last_rate", "rates", "accelerations")

    def __init__(self, block_time: float) -> None:
        self.block_time = block_time
        self.weight = 0.5 * min(FAULT_DELAY / block_time, 1.0)
        self.angle = 0.0
        self.last_rate = 0.0
        self.rates = Whitened()
        self.accelerations = Whitened()
        self.plain_rate = 0.0
        self.rate = 0.0
        self.acceleration = 0.0

    def update(self, angle: float, model: Model, offset_weight: float) -> None:
        rate = (angle - self.angle) / self.block_time
        change, self.angle, self.last_rate = rate - self.last_rate, angle, rate
        self.plain_rate = rate - self.weight * change
        self.rate = self.rates.update(self.plain_rate, model, offset_weight)
        self.acceleration = self.accelerations.update(change / self.block_time, model, 0.0)


class Residual(Part):
    """Each block gives the plain residual `off`, and `error`, which is white and has no offset.

    A healthy `error` has the deviation `noise` about a mean within ±`reach`. The reach is the sum
    of the prediction's doubt, a drift of `parameter_error`, and the model's own errors. The first
    and the last grow where the blade moves or is loaded as it never was while it was learnt.
    """

    state: ClassVar[tuple[str, ...]] = (
        "model",
        "offsets",
        "expected",
        "read",
        "fast",
        "slow",
        "loading",
        "blocks",
        "rested",
    )

    def __init__(self, regressors: Regressors, parameter_error: float, nominal: Nominal) -> None:
        block_time = regressors.block_time
        self.regressors = regressors
        self.lag_error = parameter_error * nominal.lag
        self.inertia_error = 2.0 * parameter_error * nominal.inertia
        self.offset_weight = 1.0 - math.exp(-OFFSET_CORNER * block_time)
        self.model = Model()
        self.offsets = [0.0] * WIDTH  # of the whitened row
        self.expected = Motion(block_time)
        self.read = Motion(block_time)
        self.fast = LowPass(FAST_CORNER, block_time)  # squared rates
        self.slow = LowPass(SLOW_CORNER, block_time)
        self.loading = LowPass(LOAD_CORNER, block_time)  # the squared term for the load
        self.terms = [0.0] * WIDTH  # whitened, and without offsets
        self.angle = 0.0  # the expected one, without the sensor's zero error
        self.blocks = 0  # behind the offsets
        self.weight = 0.0  # of the newest block in them
        self.rested = 0.0
        self.is_free = False  # of the end stops
        self.off = 0.0
        self.error = 0.0
        self.noise = 1.0
        self.reach = 0.0
        self.excess = 1.0  # the recent rate over `NEW_RATE` times the learnt one, and at least 1

    def update(self, is_settling: bool) -> None:
        regressors, model, terms = self.regressors, self.model, self.terms
        rows, offsets = regressors.rows, self.offsets
        servo = regressors.servo
        low, high = servo.lowest + STOP_CLEARANCE, servo.highest - STOP_CLEARANCE
        is_clear, time = low < regressors.response < high, regressors.block_time
        self.rested = clamp(self.rested + (-time if is_clear else time), 0.0, BREAKAWAY)
        self.is_free = is_clear and self.rested == 0.0
        weight = self.weight = self._offset_weight(is_settling)
        for index in range(WIDTH):
            terms[index] = model.whiten(rows, index, WIDTH) - offsets[index]
            offsets[index] += weight * terms[index]
        shortfall = model.predict(rows, 0, REGRESSORS)
        prediction, self.off = regressors.response + shortfall, rows[REGRESSORS] - shortfall
        self.angle = prediction - model.predict(rows, 0, 1)
        self.error = terms[REGRESSORS] - model.predict(terms, 0, REGRESSORS)
        self.expected.update(regressors.response, model, weight)
        self.read.update(prediction + self.off, model, weight)
        doubt = model.doubt(terms)
        self.noise = math.sqrt(model.innovation * model.innovation + doubt) * self._overload()
        self.reach = math.sqrt(doubt) + self._model_error()

    def _overload(self) -> float:
        """Return the factor on the noise, for a bearing that sticks under a new load."""
        load = math.sqrt(self.loading.update(self.regressors.rows[FIRST_MOMENT] ** 2))
        usual = NEW_LOAD * self.model.load
        return math.pow(load / usual, LOAD_POWER) if load > usual > 0.0 else 1.0

    def _offset_weight(self, is_settling: bool) -> float:
        """The offsets are plain means at first, and then forget at `OFFSET_CORNER`."""
        if is_settling:
            self.blocks = 0
            return 1.0
        if not self.is_free:
            return 0.0
        self.blocks += 1
        return max(1.0 / self.blocks, self.offset_weight)

    def _model_error(self) -> float:
        model, terms, squared = self.model, self.terms, self.regressors.rate**2
        learnt = max(model.rate, LEAST_RATE)
        self.excess = max(math.sqrt(self.fast.update(squared)) / (NEW_RATE * learnt), 1.0)
        novelty = 1.0 - 1.0 / self.excess
        calm = max(1.0 - math.sqrt(self.slow.update(squared)) / (CALM_RATE * learnt), 0.0)
        play = model.predict(terms, FIRST_PLAY, FIRST_MOMENT)
        play += model.predict(terms, FRICTION, FRICTION + 1)
        load = model.predict(terms, FIRST_MOMENT, FRICTION)
        lag = NEW_LAG_ERROR * novelty
        speed = math.sqrt(self.fast.value) / self.regressors.servo.fastest
        saturation = clamp((speed - SATURATING) / (1.0 - SATURATING), 0.0, 1.0)
        return (
            SATURATED_ERROR * saturation * model.innovation
            + (self.lag_error + lag) * abs(self.expected.rate)
            + (self.inertia_error + FAULT_DELAY * lag) * abs(self.expected.acceleration)
            + (TERM_ERROR + NEW_TERM_ERROR * novelty) * (abs(play) + abs(load))
            + CALM_PLAY_ERROR * calm * model.play() * model.slow_gain()
        )
