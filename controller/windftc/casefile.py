"""Reads a case file, and turns whatever is wrong with it into a message with file, line and key."""

import codecs
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from windftc.errors import CaseError
from windftc.settings import BadKey, Settings

MAX_BYTES = 1_000_000
MAX_VALUES = 100_000  # counted with every alias expanded
MAX_DEPTH = 20

KeyPath = tuple[str | int, ...]
Model = TypeVar("Model", bound=Settings)


class CaseFile:
    """The plain data of a case file, and where each value came from.

    Scalars stay text until the model says what they are. So `1e-3` is a number and `010` is ten,
    which YAML 1.1 would deny, and a description of `no` is not false.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._origins: dict[KeyPath, str] = {}
        data = self._parse(_read_text(path), (), None)
        if not isinstance(data, dict | None):
            raise CaseError(f"{path}: a case is a mapping of keys to values, like 'duration: 700'.")
        self.data: dict[str, Any] = data or {}

    def override(self, assignment: str) -> None:
        """Apply `key.path=value`. The value is YAML, and list items count from 0."""
        origin = f"--set {assignment}"
        dotted, equals, text = assignment.partition("=")
        if not equals or not dotted.strip():
            raise CaseError(f"{origin}: write it as key.path=value.")
        keys = dotted.strip().lower().split(".")
        block: Any = self.data
        path: KeyPath = ()
        for depth, name in enumerate(keys, start=1):
            key: str | int = name
            if isinstance(block, list):
                if not name.isdecimal() or int(name) >= len(block):
                    raise CaseError(
                        f"{origin}: {_dotted(path)} has {len(block)} items, counted from 0."
                    )
                key = int(name)
            else:
                block.setdefault(key, None)
            path += (key,)
            if depth == len(keys):
                block[key] = self._parse(text, path, origin)
            elif not isinstance(block[key], dict | list):
                self._origins[path] = origin
                block[key] = {} if block[key] is None else {"kind": block[key]}
            block = block[key]

    def validate(self, model: type[Model], ignore: Iterable[str] = ()) -> Model:
        """Check the data against `model`, leaving out the top-level keys in `ignore`."""
        skipped = set(ignore)
        try:
            return model.model_validate({k: v for k, v in self.data.items() if k not in skipped})
        except ValidationError as error:
            raise CaseError("\n".join(map(self._explain, error.errors()))) from None

    def _explain(self, error: ErrorDetails) -> str:
        path, given = error["loc"], error["input"]
        raised = error.get("ctx", {}).get("error")
        if isinstance(raised, BadKey):
            path += raised.path
        if raised is not None:
            cause = str(raised)
        elif error["type"] == "missing":
            cause = "this key is required."
        elif error["type"] == "model_type":
            cause = f"should be a block of keys and values, not {given!r}."
        else:
            cause = f"{error['msg'].removeprefix('Input ')}, not {given!r}."
            if error["type"] == "float_parsing" and "," in given:
                cause += " Write decimals with a point, not a comma."
        prefixes = (path[:length] for length in range(len(path), 0, -1))
        origin = next((self._origins[p] for p in prefixes if p in self._origins), self.path)
        return f"{origin}: {_dotted(path)}: {cause}"

    def _parse(self, text: str, path: KeyPath, origin: str | None) -> Any:
        source = origin or self.path
        try:
            root = yaml.compose(text, yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cause = "use spaces, not tabs" if "'\\t'" in str(error.problem) else error.problem
            raise CaseError(f"{source}, line {line}: not valid YAML: {cause}.") from None
        except yaml.YAMLError as error:
            raise CaseError(f"{source}: not valid YAML: {str(error).splitlines()[0]}.") from None
        except RecursionError:
            raise CaseError(f"{source}: nested more than {MAX_DEPTH} deep.") from None
        return None if root is None else self._plain(root, path, origin)

    def _plain(self, node: yaml.Node, path: KeyPath, origin: str | None) -> Any:
        self._origins[path] = origin or f"{self.path}, line {node.start_mark.line + 1}"
        if len(path) > MAX_DEPTH:
            raise CaseError(f"{self._origins[path]}: nested more than {MAX_DEPTH} deep.")
        if len(self._origins) > MAX_VALUES:
            raise CaseError(f"{self.path}: holds more than {MAX_VALUES} values.")
        if isinstance(node, yaml.ScalarNode):
            is_null = not node.style and node.value.lower() in ("", "~", "null")
            return None if is_null else node.value
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*path, i), origin) for i, item in enumerate(node.value)]
        block = {}
        for name, value in node.value:
            where = origin or f"{self.path}, line {name.start_mark.line + 1}"
            if not isinstance(name, yaml.ScalarNode):
                raise CaseError(f"{where}: a key must be a plain word.")
            key = name.value.lower()
            if key in block:
                raise CaseError(f"{where}: {_dotted((*path, key))}: this key is given twice.")
            block[key] = self._plain(value, (*path, key), origin)
            self._origins[(*path, key)] = where
        return block


def _dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CaseError(f"{path}: cannot read the case file: {error.strerror}.") from None
    if len(raw) > MAX_BYTES:
        raise CaseError(f"{path}: a case file may not be larger than {MAX_BYTES} bytes.")
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise CaseError(f"{path}, line {line}: not UTF-8 text. Save the file as UTF-8.") from None
