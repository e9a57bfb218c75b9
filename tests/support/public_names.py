"""The names that a release promises: commands, flags, arguments, attributes and case keys."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import openfast_cases
from windftc import own
from windftc_tools import api
from windftc_tools.cli import app


def public_names():
    schema = json.loads(Path(openfast_cases.__file__).with_name("case.schema.json").read_text())
    names = {f"key {key}" for key in _keys(schema, schema["definitions"], "")}
    for name, command in typer.main.get_command(app).commands.items():
        names.add(f"windftc {name}")
        names |= {f"windftc {name} {o}" for p in command.params for o in p.opts if o[0] == "-"}
    for name in api.__all__:
        names.add(f"api.{name}")
        if inspect.isfunction(function := getattr(api, name)):
            names |= {f"api.{name}({p})" for p in inspect.signature(function).parameters}
    for name in own.__all__:
        names |= {f"own.{name}.{field.name}" for field in dataclasses.fields(getattr(own, name))}
    return names


def _keys(node, definitions, path):
    """Yield each key's dotted path, and each word that a key may hold."""
    if isinstance(node, list):
        for item in node:
            yield from _keys(item, definitions, path)
    elif isinstance(node, dict):
        if "$ref" in node:
            yield from _keys(definitions[node["$ref"].rpartition("/")[2]], definitions, path)
        for word in (node.get("const"), *node.get("enum", ())):
            if isinstance(word, str):
                yield f"{path.removesuffix('.kind')}={word}"
        for key, value in node.get("properties", {}).items():
            inner = f"{path}.{key}".lstrip(".")
            yield inner
            yield from _keys(value, definitions, inner)
        for word in ("anyOf", "oneOf", "allOf", "items", "then", "else"):
            yield from _keys(node.get(word), definitions, path)
