"""Finds the files that a text input names, without knowing its format.

OpenFAST's modules and DISCON libraries name files in many places: as values, in lists, in the
columns of tables, by `@` and by a root. A word counts if there is such a file, so when in doubt
this finds too much.
"""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from windftc_tools.formats.input_file import DESCRIPTION, INCLUDE

LONGEST_INPUT_FILE = 5_000_000  # bytes; a larger one is data, which names no other files
WORD = re.compile(r""""([^"]+)"|'([^']+)'|([^\s,|"'!#%]+)|[!#%]""")
HAS_NAME = re.compile(r"""[A-CF-Za-cf-z"'@]""")  # a row of numbers has only D or E
SUFFIX = re.compile(r"\.[A-Za-z]\w*$")
NAMES_ROOT = re.compile(r"(?i)\s(PotFile|FileNameRoot|WvKinFile)\b")


class Mention(NamedTuple):
    """What may be a file's name, and where it stands in its line."""

    name: str
    start: int
    end: int
    may_be_root: bool = False
    is_include: bool = False


def text_lines(path: Path) -> list[str] | None:
    """Return the lines with their ends, or None for a file of data."""
    if path.stat().st_size > LONGEST_INPUT_FILE or b"\0" in (raw := path.read_bytes()):
        return None
    return [os.fsdecode(line) for line in raw.splitlines(keepends=True)]


def mentions(line: str) -> Iterator[Mention]:
    """A quoted word counts anywhere. A bare one must come first, or have a suffix."""
    if not HAS_NAME.search(line):
        return
    if include := INCLUDE.match(line):
        group = next(group for group in (3, 4, 5) if include[group])
        # A bare name may hold spaces, or be followed by the input's name.
        for name in dict.fromkeys([include[group], *include[group].split()[:1]]):
            start = include.start(group)
            yield Mention(name, start, start + len(name), is_include=True)
        return
    is_description = False
    for index, word in enumerate(WORD.finditer(line)):
        is_description = is_description or DESCRIPTION.match(word[0]) is not None
        if word[1] or (word[2] and not is_description):
            yield Mention(word[1] or word[2], word.start() + 1, word.end() - 1, may_be_root=True)
        elif not is_description:
            is_root = NAMES_ROOT.search(line, word.end()) is not None
            if is_root or SUFFIX.search(word[0]) or (index == 0 and HAS_NAME.search(word[0])):
                yield Mention(word[0], *word.span(), may_be_root=is_root)


def files_meant(folder: Path, mention: Mention) -> list[Path]:
    """Return the file of that name, or else those of which it is the root."""
    name = os.path.join(folder, mention.name)
    if os.path.isfile(name):
        return [Path(name)]
    siblings = glob.glob(f"{glob.escape(name)}.*") if mention.may_be_root else []
    is_root = bool(os.path.basename(name).strip())
    return [Path(found) for found in sorted(siblings) if is_root and os.path.isfile(found)]
