"""Describing names and commands, in the same way for a release's library and for today's.

Run as a script on a release's library, it writes what that release promised: `promises.py RELEASE OUT.json`.
"""

import argparse
import ast
import inspect
import json
import re
import sys
from pathlib import Path
from unittest import mock

import piscivore
from piscivore.run.cli import main


def code_cells(notebook):
    return [cell for cell in json.loads(notebook.read_bytes())["cells"] if cell["cell_type"] == "code"]


def resolve(address):
    """Return what a program gets from 'package:name', or from 'package:module.name'."""
    package, _, path = address.partition(":")
    first, *others = path.split(".")
    found = getattr(__import__(package, fromlist=[first]), first)
    for name in others:
        found = getattr(found, name)
    return found


def on_api_page(release):
    """Yield the address of each name on the API page or its appendix, under its module."""
    pages = sorted((release / "docs").glob("api*.md"))
    module = None
    for line in "".join(page.read_text(encoding="utf-8") for page in pages).splitlines():
        if heading := re.fullmatch(r"### `(piscivore[\w.]*)`", line):
            module = heading[1]
        elif module and (entry := re.match(r"- `(\w+)", line)):
            yield f"{module}:{entry[1]}"


def used_in(code):
    """Yield the address of all that some code imports from the package, or takes from an imported module."""
    modules = {}
    for node in ast.walk(code):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("piscivore"):
            for alias in node.names:
                address = f"{node.module}:{alias.name}"
                if inspect.ismodule(resolve(address)):
                    modules[alias.asname or alias.name] = address
                yield address
    for node in ast.walk(code):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules:
            yield f"{modules[node.value.id]}.{node.attr}"


def arguments_of(function):
    """Return each argument's name, kind, whether it is needed, and its default if that is a plain value."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [
        {
            "name": parameter.name,
            "kind": parameter.kind.name,
            "needed": parameter.default is parameter.empty and not parameter.kind.name.startswith("VAR_"),
            "default": repr(parameter.default)
            if type(parameter.default) in (bool, int, float, str)
            else None,
        }
        for parameter in parameters
    ]


def members_of(cls):
    """Return the public methods, properties and fields of a class, with those that it sets on `self`."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("piscivore"):
            names |= {*vars(base), *inspect.get_annotations(base)}
            for method in filter(inspect.isfunction, vars(base).values()):
                if method.__name__ in ("__init__", "__post_init__"):
                    names |= _set_on_self(method)
    members = {}
    for name in sorted(names):
        if not name.startswith("_"):
            member = getattr(cls, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            members[name] = {"arguments": arguments_of(member)} if is_method else {}
    return members


def _set_on_self(method):
    if not Path(method.__code__.co_filename).is_file():  # a dataclass writes its own
        return set()
    code = ast.parse(f"class Holder:\n{inspect.getsource(method)}")
    stored = [node for node in ast.walk(code) if isinstance(getattr(node, "ctx", None), ast.Store)]
    return {node.attr for node in stored if ast.unparse(node).startswith("self.") and hasattr(node, "attr")}


def describe(thing):
    """Return the arguments of a function or class, its members, and the members of what it returns."""
    if inspect.isclass(thing):
        return {"arguments": arguments_of(thing), "members": members_of(thing)}
    if not callable(thing):
        return {}
    returned = inspect.signature(thing).return_annotation
    return {
        "arguments": arguments_of(thing),
        "returns": members_of(returned) if inspect.isclass(returned) else {},
    }


def promised_names(release):
    """Return a description of each promised name. Of a result, what notebooks and manual read is promised."""
    addresses = {*on_api_page(release), *(f"piscivore:{name}" for name in piscivore.__all__)}
    read = set()
    for notebook in (release / "notebooks").rglob("*.ipynb"):
        code = ast.parse("\n".join("".join(cell["source"]) for cell in code_cells(notebook)))
        addresses.update(used_in(code))
        read.update(node.attr for node in ast.walk(code) if isinstance(node, ast.Attribute))
    for page in (release / "docs").glob("*.md"):
        for example in re.findall(r"```python(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            read.update(re.findall(r"\.(\w+)", example))
    names = {address: describe(resolve(address)) for address in sorted(addresses)}
    for described in names.values():
        if "returns" in described:
            described["returns"] = {name: was for name, was in described["returns"].items() if name in read}
    return names


class _ParserBuilt(Exception):
    """Carries the parser out of `main`, before any command runs."""


def command_line_parser():
    def stop(parser, *_):
        raise _ParserBuilt(parser)

    try:
        with mock.patch.object(argparse.ArgumentParser, "parse_known_args", stop):
            main([])
    except _ParserBuilt as built:
        return built.args[0]
    raise AssertionError("The command line was not parsed.")


def command_lines(parser):
    """Yield a line for each command and each spelling of each flag, with the most values that it takes."""
    yield from ([flag] for action in parser._actions for flag in action.option_strings)
    (commands,) = (action.choices for action in parser._actions if not action.option_strings)
    for name, command in commands.items():
        start = [name]
        for action in command._actions:
            if not action.option_strings:
                start += _values(action)
        yield start
        for action in command._actions:
            yield from ([*start, flag, *_values(action)] for flag in action.option_strings)


def _values(action):
    if action.nargs == 0:
        return []
    return ["1", "2"] if action.nargs in ("+", "*") else ["1"]


if __name__ == "__main__":
    release, out = map(Path, sys.argv[1:])
    assert Path(piscivore.__file__).is_relative_to(release)
    promised = {"names": promised_names(release), "commands": list(command_lines(command_line_parser()))}
    out.write_text(json.dumps(promised), encoding="utf-8")
