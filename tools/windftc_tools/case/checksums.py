"""Records the user's own files that a run depends on, so that a repeat cannot differ unnoticed."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from windftc.core.errors import CaseError
from windftc_tools.case.local_imports import local_files
from windftc_tools.case.schema import Case, Checksum
from windftc_tools.formats.bladed_wind import files_of, is_bladed
from windftc_tools.formats.named_files import files_meant, mentions, text_lines

REPLACED = re.compile(r"(?i)\s(DLL_FileName|DLL_InFile)\s")  # in a deck, by our own


def with_checksums(case: Case) -> Case:
    """Return the case with its files' checksums, and refuse one whose files have changed."""
    found = [Checksum(file=path, sha256=_digest(path)) for path in _own_files(case)]
    recorded = {checksum.file: checksum for checksum in case.checksums}
    if changed := [str(now.file) for now in found if recorded.get(now.file, now) != now]:
        raise CaseError(
            f"checksums: {', '.join(changed)} has changed since this case was run, so the run "
            "would not repeat. Restore it, or add '--set checksums=[]'."
        )
    return case.model_copy(update={"checksums": tuple(found)})


def _own_files(case: Case) -> list[Path]:
    discon = case.control.discon
    named = [Path(case.turbine), case.wind.file] if case.has_own_turbine else []
    named += [discon.library, discon.input] if discon else []
    if case.wind.file and is_bladed(case.wind.file):  # whose scale is in the files beside it
        named += files_of(case.wind.file)
    files = [path.resolve() for path in named if path]
    for path in files:  # which grows meanwhile
        files += [other for other in dict.fromkeys(_named_in(path)) if other not in files]
    imported = [path for python in case.python_classes() for path in local_files(python)]
    return list(dict.fromkeys([*files, *imported]))


def _named_in(path: Path) -> Iterator[Path]:
    lines = [line for line in text_lines(path) or () if not REPLACED.search(line)]
    for mention in (mention for line in dict.fromkeys(lines) for mention in mentions(line)):
        yield from (file.resolve() for file in files_meant(path.parent, mention))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
