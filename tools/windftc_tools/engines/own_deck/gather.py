"""Copies into an exported deck the user's files that it needs, so that its folder can be moved."""

import os
import re
import shutil
from itertools import count
from pathlib import Path
from typing import Any

from windftc.core.errors import notify
from windftc.own.settings import PythonClass, own_parts
from windftc_tools.case.local_imports import local_files
from windftc_tools.formats.named_files import Mention, files_meant, mentions, text_lines

FILES = "files"
# These share a root with potential-flow or wind files, in the folder in which they were made.
NOT_BY_ROOT = (".fst", ".out", ".outb", ".ech", ".chkp", ".bts")
ODD_LETTER = re.compile(r"""[\s,|!#%"']""")  # OpenFAST would end a bare name there


class Gatherer:
    """All copies lie in one folder, and each is rewritten to name the others there."""

    def __init__(self, deck_folder: Path) -> None:
        self.deck_folder = deck_folder
        self.folder = deck_folder / FILES
        self.names: dict[tuple[Path, ...], str] = {}
        self.taken: set[str] = set()

    def place(self, folder: Path, name: str) -> Path:
        """Return the path from the deck to the copy of what `name` means in `folder`."""
        copy = self._take([folder], Mention(name, 0, 0, may_be_root=True))
        return Path(FILES, copy) if copy else Path(os.path.basename(name) or "unused")

    def move_case(self, keys: dict[str, Any]) -> None:
        """Let the keys of a case name copies of the user's library and Python code."""
        if discon := keys["control"].get("discon"):
            if b"$ORIGIN" in Path(discon["library"]).read_bytes():
                _tell_if_left([discon["library"]], "it finds other libraries by its own place")
            else:
                discon["library"] = str(self.place(Path(), discon["library"]))
            discon["input"] = discon["input"] and str(self.place(Path(), discon["input"]))
        homes: dict[Path, Path] = {}
        for part in own_parts(keys):
            python = PythonClass.model_validate(part["python"])
            home = python.file.parent.resolve()
            copy = homes.setdefault(home, Path(f"python{len(homes) + 1}"))
            (self.deck_folder / copy).mkdir(exist_ok=True)
            part["python"]["file"] = str(copy / python.file.name)
            needed = local_files(python) + [home / python.file.name] * python.file.is_file()
            for path in (path for path in needed if path.is_relative_to(home)):
                target = self.deck_folder / copy / path.relative_to(home)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
            outside = [str(path) for path in needed if not path.is_relative_to(home)]
            _tell_if_left(outside, f"it lies outside the folder of {python.file.name}")

    def _take(self, folders: list[Path], mention: Mention) -> str | None:
        """Copy what is meant, in the first of the folders that has it, and return its new name."""
        files = next(filter(None, (files_meant(folder, mention) for folder in folders)), [])
        old = os.path.basename(mention.name)
        is_root = any(file.name != old for file in files)
        files = [file for file in files if not (is_root and file.suffix in NOT_BY_ROOT)]
        if not files:
            return None
        key = (Path(old), *(file.resolve() for file in files))
        if key not in self.names:
            endings = [file.name.removeprefix(old) for file in files]
            new = self.names[key] = self._free_name(ODD_LETTER.sub("_", old), endings)
            self.folder.mkdir(exist_ok=True)
            for file, ending in zip(files, endings, strict=True):
                # Names in included lines count from the file that includes them.
                bases = [*folders, file.parent] if mention.is_include else [file.parent]
                self._copy(file, self.folder / f"{new}{ending}", [] if is_root else bases)
        return self.names[key]

    def _free_name(self, name: str, endings: list[str]) -> str:
        for number in count(1):
            new = name if number == 1 else f"{number}_{name}"
            if not (wanted := {f"{new}{ending}".lower() for ending in endings}) & self.taken:
                break
        self.taken |= wanted
        return new

    def _copy(self, file: Path, copy: Path, bases: list[Path]) -> None:
        lines = text_lines(file) if bases else None
        if lines is None:
            shutil.copyfile(file, copy)
        else:
            copy.write_bytes(os.fsencode("".join(self._renamed(line, bases) for line in lines)))

    def _renamed(self, line: str, bases: list[Path]) -> str:
        done, position = "", 0
        for mention in mentions(line):
            folders = bases[::-1] if mention.is_include else bases
            if mention.start >= position and (new := self._take(folders, mention)):
                done += line[position : mention.start] + new
                position = mention.end
        return done + line[position:]


def _tell_if_left(paths: list[str], reason: str) -> None:
    for path in paths:
        notify(f"{path}: the deck needs this file where it is, since {reason}.")
