"""Reads a case file, and turns whatever is wrong with it into a message with file, line and key."""

import codecs
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from windftc.case.presets import ON
from windftc.core.errors import CaseError
from windftc.core.settings import BadKey, KeyPath, Settings

MAX_BYTES = 1_000_000
MAX_VALUES = 20_000  # keys and values, counted with every alias expanded
MAX_DEPTH = 20
MOST_ERRORS_SHOWN = 10

NO_BREAK_SPACE = "\xa0"
RETYPE = "there is a no-break space, as in text copied from a web page. Type a plain space"

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

MERGE = "<<"
# The keys at the top of every case that windftc has filled in.
FILLED_IN = {
    *("format", "description", "turbine", "duration", "seed", "time_step", "wind", "waves"),
    *("ratings", "drivetrain", "limits", "control", "actuators", "sensors", "faults"),
    *("diagnosis", "tolerance", "log_file", "scoring"),
}

Model = TypeVar("Model", bound=Settings)


class _Refusal(yaml.MarkedYAMLError):
    """Its `problem` is the whole cause."""


class _BoundedLoader(yaml.BaseLoader):
    """Stops as soon as a document, with its aliases expanded, passes a limit."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.depth = self.values = self.characters = 0

    def fetch_more_tokens(self) -> None:
        try:
            super().fetch_more_tokens()
        except (ValueError, OverflowError):  # PyYAML lets these out, as for "\\U99999999"
            mark = self.get_mark()
            raise _Refusal(
                problem="not valid YAML: a code is out of range", problem_mark=mark
            ) from None

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        if isinstance(event, yaml.AliasEvent):
            node = super().compose_node(parent, index)
            self._count_again(node, self.depth, event.start_mark)
            return node
        self._count(getattr(event, "value", ""), self.depth, event.start_mark)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def _count_again(self, node: Any, depth: int, mark: Any) -> None:
        if isinstance(node, yaml.ScalarNode):
            return self._count(node.value, depth, mark)
        if node.end_mark is None:
            raise _Refusal(problem="an alias may not stand inside itself", problem_mark=mark)
        self._count("", depth, mark)
        for item in node.value:
            for child in item if isinstance(item, tuple) else (item,):
                self._count_again(child, depth + 1, mark)

    def _count(self, text: str, depth: int, mark: Any) -> None:
        self.values += 1
        self.characters += len(text)
        if depth > MAX_DEPTH:
            raise _Refusal(problem=f"nested more than {MAX_DEPTH} deep", problem_mark=mark)
        if self.values > MAX_VALUES or self.characters > MAX_BYTES:
            limit = (
                f"{MAX_VALUES} values" if self.values > MAX_VALUES else f"{MAX_BYTES} characters"
            )
            problem = f"holds more than {limit}, with its aliases expanded"
            raise _Refusal(problem=problem, problem_mark=mark)


class CaseFile:
    """The plain data of a case file, and where each value came from.

    Scalars stay text until the model says what they are. So `1e-3` is a number and `010` is ten,
    which YAML 1.1 would deny, and a description of `no` is not false.
    """

    def __init__(self, path: Path, is_shipped: bool = False, text: str | None = None) -> None:
        """With `text`, the path only names the case in messages."""
        self.path = path
        self._overridden: list[KeyPath] = []
        self._origins: dict[KeyPath, str] = {}
        data = self._parse(_read_text(path) if text is None else text, (), None)
        if not isinstance(data, dict | None):
            raise CaseError(f"{path}: a case is a mapping of keys to values, like 'duration: 700'.")
        self.data: dict[str, Any] = data or {}
        is_filled_in = self.data.keys() >= FILLED_IN
        self.is_ours = is_shipped or is_filled_in  # and not written by the user
        self.holds_idle_keys = is_filled_in and self.data["format"] == "1"

    def origin(self, *path: str | int) -> str:
        """Say where a key was given, or else the nearest block around it."""
        path = self._as_written(path)
        prefixes = (path[:length] for length in range(len(path), 0, -1))
        return next((self._origins[p] for p in prefixes if p in self._origins), str(self.path))

    def value_at(self, path: KeyPath) -> Any:
        """Return what was given for a key, or None."""
        block: Any = self.data
        for key in self._as_written(path):
            if not isinstance(block, list if isinstance(key, int) else dict):
                return None
            block = (dict(enumerate(block)) if isinstance(block, list) else block).get(key)
        return block

    def is_overridden(self, path: KeyPath) -> bool:
        """Did an override set this key, a block around it, or a key in it?"""
        path = self._as_written(path)
        return any(path[: len(other)] == other[: len(path)] for other in self._overridden)

    def _as_written(self, path: KeyPath) -> KeyPath:
        """A list of one part may be written as that part, and its keys then have no index."""
        if path[1:2] == (0,) and isinstance(self.data.get(str(path[0])), dict | str):
            return (path[0], *path[2:])
        return path

    def override(self, assignment: str) -> None:
        """Apply `key.path=value`. The value is YAML, and list items count from 0."""
        origin = f"--set {assignment}"
        written, equals, text = assignment.partition("=")
        if not equals or not written.strip():
            raise CaseError(f"{origin}: write it as key.path=value.")
        if " #" in text and text.lstrip()[0] not in "'\"[{":  # part of a name, and no comment
            text = json.dumps(text.strip(), ensure_ascii=False)
        keys = written.strip().lower().split(".")
        block: Any = self.data
        path: KeyPath = ()
        for depth, name in enumerate(keys, start=1):
            key: str | int = name
            if isinstance(block, list):
                if not name.isdecimal() or int(name) >= len(block):
                    raise CaseError(
                        f"{origin}: {dotted(path)} has {len(block)} items, counted from 0."
                    )
                key = int(name)
            else:
                block.setdefault(key, None)
            path += (key,)
            if depth == len(keys):
                self._origins = {p: at for p, at in self._origins.items() if p[:depth] != path}
                self._origins[path] = origin
                self._overridden.append(path)
                block[key] = self._parse(text, path, origin)
            elif not isinstance(block[key], dict | list):
                self._origins[path] = origin
                is_bare = block[key] is None or str(block[key]).lower() in ON
                block[key] = {} if is_bare else {"kind": block[key]}
            block = block[key]

    def validate(self, model: type[Model], ignore: Iterable[str] = ()) -> Model:
        """Check the data against `model`, leaving out the top-level keys in `ignore`."""
        skipped = set(ignore)
        try:
            return model.model_validate({k: v for k, v in self.data.items() if k not in skipped})
        except ValidationError as error:
            lines = list(map(self._explain, error.errors()[:MOST_ERRORS_SHOWN]))
            if more := error.error_count() - len(lines):
                lines.append(f"{self.path}: and {more} more mistakes.")
            raise CaseError("\n".join(lines)) from None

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
            cause = f"should be a block of keys and values, not {_shortened(repr(given))}."
        else:
            cause = f"{error['msg'].removeprefix('Input ')}, not {_shortened(repr(given))}."
            if error["type"] == "float_parsing" and "," in given:
                cause += " Write decimals with a point, not a comma."
            if error["type"] == "less_than_equal" and error["ctx"]["le"] <= 1 < float(given) <= 100:
                cause += " It is a fraction, not a percentage."
        return f"{self.origin(*path)}: {dotted(path)}: {_shortened(cause, 1000)}"

    def _parse(self, text: str, path: KeyPath, origin: str | None) -> Any:
        try:
            root = yaml.compose(text, _BoundedLoader)
        except yaml.YAMLError as error:
            line, cause = _locate(error, text)
            raise CaseError(f"{origin or f'{self.path}, line {line}'}: {cause}.") from None
        return None if root is None else self._plain(root, path, origin)

    def _plain(self, node: yaml.Node, path: KeyPath, origin: str | None) -> Any:
        self._origins[path] = origin or f"{self.path}, line {node.start_mark.line + 1}"
        if isinstance(node, yaml.ScalarNode):
            is_null = not node.style and node.value in ("", "~", "null", "Null", "NULL")
            return None if is_null else node.value
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*path, i), origin) for i, item in enumerate(node.value)]
        block = {}
        for name, value in self._merged(node, origin):
            where = origin or f"{self.path}, line {name.start_mark.line + 1}"
            if not isinstance(name, yaml.ScalarNode):
                raise CaseError(f"{where}: a key must be a plain word.")
            if NO_BREAK_SPACE in name.value:
                raise CaseError(f"{where}: {RETYPE}.")
            key = name.value.lower()
            if key in block:
                raise CaseError(f"{where}: {dotted((*path, key))}: this key is given twice.")
            block[key] = self._plain(value, (*path, key), origin)
            self._origins[(*path, key)] = where
        return block

    def _merged(self, node: yaml.Node, origin: str | None) -> list[tuple[yaml.Node, yaml.Node]]:
        """Return a block's pairs with those of its `<<`. Its own win, and then the earlier ones."""
        pairs = [pair for pair in node.value if pair[0].value != MERGE]
        for name, value in (pair for pair in node.value if pair[0].value == MERGE):
            for block in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(block, yaml.MappingNode):
                    where = origin or f"{self.path}, line {name.start_mark.line + 1}"
                    raise CaseError(f"{where}: {MERGE} takes a block of keys, as in '<<: *name'.")
                taken = {str(key.value).lower() for key, _ in pairs}
                pairs += [
                    p for p in self._merged(block, origin) if str(p[0].value).lower() not in taken
                ]
        return pairs


def dotted(path: KeyPath) -> str:
    return ".".join(_shortened(str(key)) for key in path)


def _shortened(text: str, room: int = 80) -> str:
    return text if len(text) <= room else f"{text[: room // 2]} ... {text[-room // 2 :]}"


def _locate(error: yaml.YAMLError, text: str) -> tuple[int, str]:
    """Return the line of a mistake in YAML, and its cause."""
    if isinstance(error, yaml.reader.ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return line, f"not text: it holds the character {error.character:#04x}. Save it as UTF-8"
    assert isinstance(error, yaml.MarkedYAMLError) and error.problem_mark and error.problem
    line = error.problem_mark.line + 1
    if isinstance(error, _Refusal):
        return line, error.problem
    if "'\\t'" in error.problem:
        return line, "not valid YAML: use spaces, not tabs"
    if NO_BREAK_SPACE in "".join(text.splitlines()[max(line - 2, 0) : line]):
        return line, f"not valid YAML: here or in the line before, {RETYPE}"
    context = (
        f"{error.context} from line {error.context_mark.line + 1}, " if error.context_mark else ""
    )
    return line, f"not valid YAML: {context}{error.problem}"


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CaseError(f"{path}: cannot read the case file: {error.strerror}.") from None
    if len(raw) > MAX_BYTES:
        raise CaseError(f"{path}: a case file may not be larger than {MAX_BYTES} bytes.")
    encoding = next((name for mark, name in ENCODINGS.items() if raw.startswith(mark)), "utf-8")
    try:
        return raw.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise CaseError(
            f"{path}, line {line}: not {encoding.upper()} text. Save the file as UTF-8."
        ) from None
