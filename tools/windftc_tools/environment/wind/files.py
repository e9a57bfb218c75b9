"""Opens a user's wind file, whatever its format."""

from dataclasses import replace
from pathlib import Path

from windftc.core.cache import cached
from windftc.core.errors import CaseError
from windftc_tools.formats import bladed_wind, bts
from windftc_tools.formats.bts import WindFile
from windftc_tools.formats.uniform_wind import UniformWind, read_uniform_wind

Wind = WindFile | UniformWind

NOT_TURBSIM = (".wnd", ".hh")


def is_uniform(path: Path) -> bool:
    return path.suffix.lower() in NOT_TURBSIM and not bladed_wind.is_bladed(path)


def open_wind(path: Path) -> Wind:
    if path.suffix.lower() not in NOT_TURBSIM:
        return bts.read_header(path)
    return read_uniform_wind(path) if is_uniform(path) else open_bladed(path)


def open_bladed(path: Path, with_tower: bool = True) -> WindFile:
    """A Bladed-style field becomes a .bts file in the cache, which both engines read."""

    def convert(folder: Path, _: Path) -> None:
        velocity, layout = bladed_wind.read_bladed(path, with_tower)
        if not abs(velocity).max() <= bts.FASTEST or layout.speed < bts.SLOWEST_MEAN:
            raise CaseError(f"{path}: wind.file: it is damaged: its speeds are not those of wind.")
        bts.write_field(folder / "wind.bts", velocity, layout, "A Bladed-style wind, from windftc.")

    key: list[str | Path] = [*bladed_wind.files_of(path), f"tower: {with_tower}"]
    key += [Path(bladed_wind.__file__), Path(bts.__file__)]
    return bts.read_header(cached("wind", key, convert) / "wind.bts")


def as_named(wind: WindFile, own: Path | None) -> WindFile:
    """Return the header under the name of the user's file, if there is one, for messages."""
    return replace(wind, path=own or wind.path)
