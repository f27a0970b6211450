"""Settings checked against their schema, with pydantic's findings put in plain words."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from piscivore.files.problems import Problems, did_you_mean
from piscivore.files.raw_cells.text import quoted
from piscivore.files.yaml_file import Document, Setting, read_yaml
from piscivore.settings.section import Mentioned

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "float": ("a number", "Write it with a decimal point, and without a unit or thousands separators."),
    "finite": ("a finite number", "Correct it."),
    "int": ("a whole number", "Write it without a unit or thousands separators."),
    "bool": ("true or false", "Write one of the two."),
    "string": ("text", "Put quotation marks around it, above all if it holds ': '."),
    "list": ("a list", "Write it as [first, second]."),
    "tuple": ("a list", "Write it as [first, second]."),
    "dict": ("a group of settings", "Indent them under this one, each as `name: value`."),
    "model": ("a group of settings", "Indent them under this one, each as `name: value`."),
    "date": ("a date", "Write it as in 2020-06-15."),
}
_LIMITS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_PASSES = 5


def load_settings(path: Path, schema: type[Model], label: str | None = None) -> Model:
    """Any YAML file as its schema. Raises InputError with every error."""
    problems = Problems()
    with problems.collecting():
        model, _ = validate(read_yaml(path, problems, label), schema, problems)
    problems.raise_errors()
    assert model is not None
    return model


def validate(document: Document, schema: type[Model], problems: Problems) -> tuple[Model | None, Mentioned]:
    """The model, and the files that it names. The model is usable only if `problems` gained no error.

    A misspelt setting is reported and then taken as what it most likely meant, and one with a wrong value
    is reported and left out, so that the errors behind them come to light in the same list.
    """
    document = copy.deepcopy(document)
    for _ in range(_PASSES):
        model, mentioned, findings = _attempt(document, schema)
        unknown = [finding for finding in findings if finding["type"] in ("extra_forbidden", "invalid_key")]
        quoted_numbers = list(filter(_is_quoted_choice, findings))
        if not unknown + quoted_numbers:
            break
        for finding in quoted_numbers:
            setting = _written_part(finding, document)
            _section_of(setting, document)[setting[-1]] = int(finding["input"])
        for finding in unknown:
            _mend_unknown(_written_part(finding, document), document, schema, problems)
    if model is not None:
        return model, mentioned
    _report(findings, document, schema, problems)
    wrong = {_written_part(finding, document) for finding in findings}
    names = [str(setting[-1]) for setting in wrong if _leave_out(setting, document)]
    model, remaining, _ = _attempt(document, schema)
    return (None, mentioned) if model is None else (model, replace(remaining, dropped=names))


def _attempt(document: Document, schema: type[Model]) -> tuple[Model | None, Mentioned, list[ErrorDetails]]:
    mentioned = Mentioned()
    try:
        return schema.model_validate(document.settings, context=mentioned), mentioned, []
    except ValidationError as error:
        return None, mentioned, _likeliest_branches(error.errors(include_url=False), document)


def _is_quoted_choice(finding: ErrorDetails) -> bool:
    """`format: "1"` is as good as `format: 1`, as it is for any other number."""
    if finding["type"] != "literal_error" or not isinstance(finding["input"], str):
        return False
    return finding["input"].isdecimal() and finding["input"] in _choices(finding)


def _choices(finding: ErrorDetails) -> list[str]:
    return [choice.strip("'") for choice in finding["ctx"]["expected"].replace(" or ", ", ").split(", ")]


def _section_of(setting: Setting, document: Document) -> Any:
    return reduce(getitem, setting[:-1], document.settings)


def _leave_out(setting: Setting, document: Document) -> bool:
    """Only a single value: without a whole section, the study would be another one."""
    section = _section_of(setting, document) if setting else None
    if not isinstance(section, dict) or isinstance(section.get(setting[-1], {}), dict):
        return False
    del section[setting[-1]]
    return True


def _written_part(finding: ErrorDetails, document: Document) -> Setting:
    """The setting at fault, without the names that pydantic adds for the branches of a union."""
    setting: Setting = ()
    value: Any = document.settings
    for part in finding["loc"]:
        in_list = isinstance(value, list) and isinstance(part, int) and part < len(value)
        if in_list or (isinstance(value, dict) and part in value):
            setting, value = (*setting, part), value[part]
    return (*setting, finding["loc"][-1]) if finding["type"] == "missing" else setting


def _likeliest_branches(findings: list[ErrorDetails], document: Document) -> list[ErrorDetails]:
    """Where a setting has several forms, drop 'not a number' if it was plainly meant as a group."""
    settings = [_written_part(finding, document) for finding in findings]
    around = {setting[:end] for setting in settings for end in range(len(setting))}
    return [
        finding
        for finding, setting in zip(findings, settings, strict=True)
        if setting not in around or finding["type"] == "value_error"
    ]


def _members(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _members(get_args(annotation)[0])
    elif origin is None or origin in (list, tuple, dict):
        yield annotation
    else:
        for member in get_args(annotation):
            yield from _members(member)


def _fields_at(schema: type[BaseModel], section: Setting) -> dict[str, Any]:
    """The settings that the schema knows in a section."""

    def fields(kinds: list[Any]) -> dict[str, Any]:
        models = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        return {field.alias or name: field for model in models for name, field in model.model_fields.items()}

    kinds: list[Any] = [schema]
    for part in section:
        inner = [get_args(kind)[get_origin(kind) is dict] for kind in kinds if get_args(kind)]
        if field := fields(kinds).get(str(part)):
            inner.append(field.annotation)
        kinds = [member for annotation in inner for member in _members(annotation)]
    return fields(kinds)


def _mend_unknown(setting: Setting, document: Document, schema: type[BaseModel], problems: Problems) -> None:
    section, name = setting[:-1], setting[-1]
    settings = _section_of(setting, document)
    if name not in settings:
        return
    known = [
        *_fields_at(schema, section),
        *(() if section or "format" not in schema.model_fields else ("extends",)),
    ]
    fix = did_you_mean(str(name), known)
    if section and name in _fields_at(schema, section[:-1]):
        fix = "It belongs one level up: indent it less."
    elif below := [
        other for other in known if other in settings and name in _fields_at(schema, (*section, other))
    ]:
        fix = f"It belongs under `{below[0]}`: indent it more."
    problems.error(*document.locate(setting), f"There is no setting {quoted(name)} here.", fix)
    value = settings.pop(name)
    near = get_close_matches(str(name).lower(), known, n=1, cutoff=0.75)
    if near and near[0] not in settings and near[0] != "extends":
        settings[near[0]] = value
        moved = {old: line for old, line in document.lines.items() if old[: len(setting)] == setting}
        document.lines |= {(*section, near[0], *old[len(setting) :]): line for old, line in moved.items()}


def _report(
    findings: list[ErrorDetails], document: Document, schema: type[BaseModel], problems: Problems
) -> None:
    by_setting: dict[Setting, list[ErrorDetails]] = {}
    for finding in findings:
        by_setting.setdefault(_written_part(finding, document), []).append(finding)
    for setting, alike in by_setting.items():
        # Of a union's branches, the one that got past the type knows most.
        finding = min(alike, key=lambda found: found["type"].endswith(("_type", "_parsing")))
        if finding["type"] == "missing":
            field = _fields_at(schema, setting[:-1]).get(str(setting[-1]))
            about = " ".join(field.description.split()) if field and field.description else ""
            problems.error(*document.locate(setting), "This setting is missing.", f"Add it. {about}".strip())
        else:
            problems.error(*document.locate(setting), *_explain(finding))


def _explain(finding: ErrorDetails) -> tuple[str, str]:
    kind, value, context = finding["type"], finding["input"], finding.get("ctx", {})
    shown = "This" if isinstance(value, dict | list) else quoted(value)
    if kind in ("value_error", "assertion_error"):
        return str(context["error"]), ""
    if value is None:
        return "The setting has no value.", "Give it one, or delete the line."
    if kind in ("literal_error", "enum"):
        return f"{shown} is not one of the choices.", did_you_mean(str(value), _choices(finding))
    for limit, words in _LIMITS.items():
        if limit in context:
            return f"{shown} is out of range.", f"It must be {words} {context[limit]}."
    if context.get("class_name") == "Table":
        return f"{shown} is not a table.", "Give the path of a CSV or xlsx file."
    if (
        expected := _EXPECTED.get(kind.split("_")[0])
        if kind.endswith(("_type", "_parsing", "_float", "_number"))
        else None
    ):
        return f"{shown} is not {expected[0]}.", expected[1]
    return f"{finding['msg']}.", "Correct it."
