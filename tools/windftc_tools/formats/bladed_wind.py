"""Bladed-style full-field winds, as TurbSim writes them and InflowWind's WindType 4 reads them.

NAME.wnd holds 16-bit deviations from the mean speed, in thousandths of the turbulence. NAME.sum
gives their scale and the grid's height, and NAME.twr, if there is one, the wind along the tower.
"""

import codecs
import re
import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windftc.core.errors import CaseError
from windftc_tools.formats.bts import Layout

NEW_STYLE = -99  # the first field; in the old style it is minus the number of components
MARKS = {struct.pack("<h", mark) for mark in (NEW_STYLE, -1, -2, -3)}
IMPROVED_KARMAN, GENERAL_KAIMAL, MANN = 4, 7, 8
COMPONENTS = {1: 1, 2: 1, 3: 3, 5: 3}  # of the models whose header does not state them
TOWER_HEADER = struct.Struct("<3f2i4f")
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"


@dataclass(frozen=True)
class Summary:
    speed: float
    intensities: tuple[float, ...]  # in percent
    hub_height: float
    centre: float  # the height of the grid's middle
    is_clockwise: bool  # its columns then run from left to right, looking downwind
    is_periodic: bool
    is_left_handed: bool


class Header(NamedTuple):
    components: int
    spacings: tuple[float, ...]  # upward, across and along the wind
    steps: int
    speed: float
    rows: int
    columns: int
    intensities: tuple[float, ...]  # in percent, where it states them
    size: int


def is_bladed(path: Path) -> bool:
    """Tell it from a uniform wind, which is text and has the same suffix."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
        # Text in UTF-16 may start with the same two bytes, and then has a 0.
        return start[:2] in MARKS and start[:3] != codecs.BOM_UTF16_BE + b"\0"
    except OSError:
        return False


def files_of(path: Path) -> list[Path]:
    beside = (path.with_suffix(suffix) for suffix in (".sum", ".twr"))
    return [path, *filter(Path.is_file, beside)]


def read_bladed(path: Path, with_tower: bool = True) -> tuple[NDArray[np.float32], Layout]:
    """Return `velocity[component, time, point]`, in the order of a .bts file, and its layout."""
    summary, raw = _read_summary(path.with_suffix(".sum")), path.read_bytes()
    header = _read_header(path, raw)
    if abs(header.speed - summary.speed) > 0.1:
        raise CaseError(
            f"{path}: wind.file: its mean is {header.speed:.2f} m/s, and that of the .sum file "
            f"{summary.speed:.2f} m/s. They are not of the same wind."
        )
    shape = (header.rows, header.columns, header.components)
    step_size = 2 * header.rows * header.columns * header.components
    steps = (len(raw) - header.size) // step_size
    if steps not in (header.steps, header.steps + 1):  # the header holds half of their number
        cause = f"it holds {steps} time steps, and its header says {header.steps}."
        raise CaseError(f"{path}: wind.file: {cause}")
    stored = np.frombuffer(raw, "<i2", steps * step_size // 2, header.size).reshape(steps, *shape)
    stored = stored[:, :, ::-1] if summary.is_clockwise else stored
    stated = np.array(header.intensities)
    intensities = np.where(stated > 0, stated, summary.intensities)
    velocity = _velocity(stored.reshape(steps, -1, header.components), header.speed, intensities)
    up, across, along = header.spacings
    bottom = summary.centre - up * (header.rows - 1) / 2
    layout = Layout(
        *(header.rows, header.columns, up, across, along / header.speed),
        *(header.speed, summary.hub_height, bottom, summary.is_periodic),
    )
    if with_tower and (tower := path.with_suffix(".twr")).is_file():
        velocity = np.concatenate([velocity, _read_tower(tower, layout, steps)], axis=2)
    if summary.is_left_handed:  # TurbSim turns the tower's too, which InflowWind overlooks
        velocity[1] *= -1
    return velocity, layout


def _velocity(
    stored: NDArray[np.int16], speed: float, intensities: NDArray[np.float64]
) -> NDArray[np.float32]:
    velocity = np.zeros((3, *stored.shape[:2]), np.float32)
    for component in range(stored.shape[2]):
        velocity[component] = stored[..., component] * (1e-5 * speed * intensities[component])
    velocity[0] += speed
    return velocity


def _read_header(path: Path, raw: bytes) -> Header:
    size = 0

    def take(layout: str) -> tuple[float, ...]:
        nonlocal size
        size += struct.calcsize("<" + layout)
        return struct.unpack_from("<" + layout, raw, size - struct.calcsize("<" + layout))

    intensities: tuple[float, ...] = (0.0, 0.0, 0.0)
    try:
        (mark,) = take("h")
        if mark == NEW_STYLE:
            (model,) = take("h")
            if model == IMPROVED_KARMAN:
                components, intensities = take("i12x")[0], take("3f")
            else:
                components = take("4xi")[0] if model >= GENERAL_KAIMAL else COMPONENTS[int(model)]
            up, across, along, half_steps, speed, rows, columns = take("3fif20x2i")
            take(
                "24x" * (components == 3) + {GENERAL_KAIMAL: "8x", MANN: "64x"}.get(int(model), "")
            )
        else:
            components = -mark
            *millimetres, half_steps, tenths, rows, columns = take("5h10x2h" + "12x" * (mark == -3))
            up, across, along = (length / 1000 for length in millimetres)
            speed, rows, columns = tenths / 10, rows // 1000, columns // 1000
        sizes = np.array([up, across, along, speed, half_steps, rows - 1, columns - 1])
        is_sound = components in (1, 2, 3) and np.isfinite([*sizes, *intensities]).all()
        if not (is_sound and sizes.min() > 0):
            raise ValueError
    except (struct.error, KeyError, ValueError):
        raise CaseError(f"{path}: wind.file: this is not a Bladed-style wind file.") from None
    counts = (int(rows), int(columns))
    spacings = (up, across, along)
    return Header(int(components), spacings, 2 * int(half_steps), speed, *counts, intensities, size)


def _read_summary(path: Path) -> Summary:
    try:
        text = path.read_bytes().decode("latin-1").upper()
    except OSError as error:
        raise CaseError(
            f"{path}: wind.file: a Bladed-style wind needs this file for its scale and its height: "
            f"{error.strerror}."
        ) from None
    hub = re.search(rf"(?m)^[ \t]*({NUMBER})\s.*(HUB HEIGHT|ZHUB)", text)
    scale = re.search(rf"UBAR.*=\s*({NUMBER}).*" + rf"\n.*=\s*({NUMBER}).*" * 3, text)
    if not (hub and scale):
        lacking = "'UBar =' and three intensities" if hub else "a line with 'Hub height'"
        raise CaseError(f"{path}: wind.file: this summary lacks {lacking}.")
    speed, *intensities = map(float, scale.groups())
    is_clockwise = re.search(r"(?m)^[ \t]*\.?[TY].*CLOCKWISE", text[: hub.start()]) is not None
    height = float(hub[1])
    summary = Summary(speed, tuple(intensities), height, height, is_clockwise, False, False)
    # InflowWind looks for the rest only after this line.
    if offset := re.search(rf"HEIGHT OFFSET.*=\s*({NUMBER})", rest := text[scale.end() :]):
        rest = rest[offset.end() :]
        return replace(
            summary,
            centre=height - float(offset[1]),
            is_periodic="PERIODIC" in rest,
            is_left_handed="BLADED LEFT-HAND RULE" in rest,
        )
    return summary


def _read_tower(path: Path, layout: Layout, steps: int) -> NDArray[np.float32]:
    raw = path.read_bytes()
    fields = TOWER_HEADER.unpack(raw[: TOWER_HEADER.size].ljust(TOWER_HEADER.size, b"\0"))
    spacing, along, top, its_steps, points, speed, *intensities = fields
    if not raw or (len(raw) == TOWER_HEADER.size and points == 0):  # no point lies below the grid
        return np.zeros((3, steps, 0), np.float32)
    wanted = (layout.row_spacing, layout.time_step * layout.speed, layout.bottom, layout.speed)
    is_whole = its_steps == steps and len(raw) == TOWER_HEADER.size + 6 * steps * points
    fits = np.allclose([spacing, along, top, speed], wanted, rtol=1e-3)
    if not (is_whole and fits and np.isfinite(intensities).all()):
        cause = "it is cut short, or not of the same wind as the .wnd. Move it away, or make both"
        raise CaseError(f"{path}: wind.file: {cause} again.")
    stored = np.frombuffer(raw, "<i2", offset=TOWER_HEADER.size).reshape(steps, points, 3)
    return _velocity(stored, layout.speed, np.array(intensities))
