"""Each name that the release promised still imports, and takes the arguments that it took."""

import ast
import inspect
import json
from importlib import import_module

from piscivore.run.cli import _parse


def code_of(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return ast.parse("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))


def source_of(release, module):
    path = release.joinpath("lib", *module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def promised(release):
    """Module and name of all that the notebooks import or take from a module, and of `piscivore.__all__`."""
    top = ast.parse(source_of(release, "piscivore").read_bytes())
    for code in [top, *map(code_of, (release / "notebooks").glob("*.ipynb"))]:
        modules = {}
        for node in ast.walk(code):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("piscivore"):
                for alias in node.names:
                    if source_of(release, f"{node.module}.{alias.name}").is_file():
                        modules[alias.asname or alias.name] = f"{node.module}.{alias.name}"
                    else:
                        yield node.module, alias.name, "piscivore" if code is top else node.module
        for node in ast.walk(code):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules:
                yield modules[node.value.id], node.attr, modules[node.value.id]


def breaks(was, now):
    """How a call that suited the released definition could fail today."""
    if isinstance(was, ast.ClassDef):
        fields = [one.target.id for one in was.body if isinstance(one, ast.AnnAssign)]
        today = list(inspect.signature(now).parameters) if fields else []
        by_name_only = "kw_only=True" in "".join(map(ast.unparse, was.decorator_list))
        if not set(fields) <= set(today if by_name_only else ()) and today[: len(fields)] != fields:
            yield f"{was.name}: its fields"
        for method in was.body:
            if isinstance(method, ast.FunctionDef) and (method.name == "__init__" or method.name[0] != "_"):
                if not hasattr(now, method.name):
                    yield f"{was.name}.{method.name} is gone"
                elif not method.decorator_list:
                    yield from breaks(method, getattr(now, method.name))
    elif isinstance(was, ast.FunctionDef):
        signature, ordered = inspect.signature(now), [one.arg for one in was.args.args]
        named = dict(zip((one.arg for one in was.args.kwonlyargs), was.args.kw_defaults, strict=True))
        needed = ordered[: len(ordered) - len(was.args.defaults)], [n for n in named if named[n] is None]
        try:
            signature.bind(*needed[0], **dict.fromkeys(needed[1]))
            bound = signature.bind(*ordered, **dict.fromkeys(named)).arguments
        except TypeError as error:
            yield f"{was.name}: {error}"
        else:
            yield from (f"{was.name}: {name} has moved" for name in ordered if bound.get(name) != name)


def test_the_promised_names_take_their_arguments(release):
    names, found = set(promised(release)), []
    assert len(names) > 200
    for defined_in, name, imported_from in sorted(names):
        if not hasattr(import_module(imported_from), name):
            found.append(f"{imported_from}.{name} is gone")
            continue
        for node in ast.parse(source_of(release, defined_in).read_bytes()).body:
            if getattr(node, "name", "") == name:
                found += breaks(node, getattr(import_module(imported_from), name))
    assert found == []


def test_a_lost_or_reordered_argument_is_noticed():
    was = ast.parse("def f(a, b=1, *, c=2): ...").body[0]
    assert not list(breaks(was, lambda a, b=1, d=3, *, c=2: 0))
    for now in (lambda a, b=1: 0, lambda b, a=1, *, c=2: 0, lambda a, b, *, c=2: 0):
        assert list(breaks(was, now))


def test_the_released_commands_and_flags():
    for line in (
        "init d --example x",
        "check s.yml",
        "run a.yml b.yml --out o --only growth p_fitting",
        "fb4 d.csv --out o --species t.csv",
    ):
        assert _parse(line.split()).command == line.split()[0]
