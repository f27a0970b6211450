"""Each name, flag and notebook parameter that a release promised is still there, and takes what it took."""

import ast
import json
from dataclasses import dataclass

import pytest

from piscivore.run.cli import main
from piscivore.shipped import NOTEBOOKS
from release.promises import code_cells, command_line_parser, describe, resolve

# So many are there at least, so that a release which is read wrongly cannot pass for want of promises.
FEWEST = {
    "a7cee7c": {"names": 200, "commands": 15},
    "43cf79a": {"names": 323, "commands": 40},
    "878dd8a": {"names": 323, "commands": 40},
    "2371382": {"names": 323, "commands": 40},
}
# The first two releases differ here, and the later one holds: a7cee7c's default was "ratio".
SUPERSEDED = {
    "a7cee7c": {"piscivore:fit_fish has changed the default of growth"},
    "43cf79a": set(),
    "878dd8a": set(),
    "2371382": set(),
}
BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module", params=FEWEST)
def promised(request, unpacked, run_in_release, tmp_path_factory):
    out = tmp_path_factory.mktemp("promised") / "promised.json"
    run_in_release(unpacked(request.param), "promises.py", out)
    promised = json.loads(out.read_bytes())
    for kind, fewest in FEWEST[request.param].items():
        assert len(promised[kind]) >= fewest
    return promised | {"superseded": SUPERSEDED[request.param]}


def broken_arguments(was, now):
    """Yield how a call that suited the released arguments could fail today, or mean something else."""
    today = {argument["name"]: argument for argument in now}
    places = [argument["name"] for argument in now if argument["kind"] in BY_PLACE]
    for place, argument in enumerate(was):
        name, kind = argument["name"], argument["kind"]
        if kind.startswith("VAR_"):
            if kind not in [other["kind"] for other in now]:
                yield f"no longer takes any number of {name}"
        elif name not in today:
            yield f"has lost the argument {name}"
        elif kind in BY_PLACE and places[place : place + 1] != [name]:
            yield f"has moved the argument {name}"
        elif argument["default"] not in (None, today[name]["default"]):
            yield f"has changed the default of {name}"
    needed = {argument["name"] for argument in was if argument["needed"]}
    yield from (f"now needs {name}" for name in today if today[name]["needed"] and name not in needed)


def breaks(name, was, now):
    """Yield each way in which today's description of a name falls short of the released one."""
    if "arguments" in was and "arguments" not in now:
        yield f"{name} can no longer be called"
    elif "arguments" in was:
        yield from (f"{name} {how}" for how in broken_arguments(was["arguments"], now["arguments"]))
    for part, owner in (("members", name), ("returns", f"{name}()")):
        for member, described in was.get(part, {}).items():
            today = now.get(part, {}).get(member)
            if today is None:
                yield f"{owner}.{member} is gone"
            elif today and not described:
                yield f"{owner}.{member} has become a method"
            else:
                yield from breaks(f"{owner}.{member}", described, today)


def test_the_promised_names_keep_their_arguments_and_members(promised):
    found = []
    for address, was in promised["names"].items():
        try:
            thing = resolve(address)
        except (ImportError, AttributeError) as error:
            found.append(f"{address} is gone: {error}")
        else:
            found += breaks(address, was, describe(thing))
    found = [broken for broken in found if broken not in promised["superseded"]]
    assert not found, "\n".join(found)


def test_a_lost_moved_or_changed_argument_is_noticed():
    was = describe(lambda a, b=1, *, c=2: 0)
    assert not list(breaks("f", was, describe(lambda a, b=1, d=3, *, c=2: 0)))
    for now in (
        lambda a, b=1: 0,
        lambda b, a=1, *, c=2: 0,
        lambda a, b, *, c=2: 0,
        lambda a, b=5, *, c=2: 0,
        lambda a, *, b=1, c=2: 0,
        lambda a, b=1, *, c=2, d: 0,
        "a constant",
    ):
        assert list(breaks("f", was, describe(now)))


def test_a_lost_field_or_method_is_noticed():
    @dataclass
    class Was:
        weight_g: float

        def __post_init__(self):
            self.days = 1

        def grow(self): ...

    class Now:
        def __init__(self, weight_g): ...

    Was.__module__ = Now.__module__ = "piscivore"
    lost = ["Fish.days is gone", "Fish.grow is gone", "Fish.weight_g is gone"]
    assert list(breaks("Fish", describe(Was), describe(Now))) == lost


def test_the_released_commands_and_flags_are_taken(promised):
    parser, refused = command_line_parser(), []
    for line in promised["commands"]:
        try:
            parser.parse_args(line)
        except SystemExit as stop:  # --help and --version stop with 0
            if stop.code:
                refused.append(" ".join(line))
    assert refused == []


def test_bad_input_still_ends_with_status_2(tmp_path):
    for command in ("check", "run", "fb4"):
        assert main([command, str(tmp_path / "absent")]) == 2


def parameters_of(notebook):
    cells = [cell for cell in code_cells(notebook) if "parameters" in cell["metadata"].get("tags", [])]
    code = ast.parse("\n".join("".join(cell["source"]) for cell in cells))
    names = [node for node in ast.walk(code) if isinstance(node, ast.Name)]
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


@pytest.mark.parametrize("commit", FEWEST)
def test_the_released_notebooks_keep_their_parameters(unpacked, commit):
    folder, lost = unpacked(commit) / "notebooks", []
    released = {path.relative_to(folder): parameters_of(path) for path in folder.rglob("*.ipynb")}
    assert sum("output_dir" in parameters for parameters in released.values()) >= 12
    for file, parameters in released.items():
        if (NOTEBOOKS / file).is_file():
            lost += [f"{file}: {name}" for name in parameters - parameters_of(NOTEBOOKS / file)]
        else:
            lost.append(f"{file} is gone")
    assert lost == []
