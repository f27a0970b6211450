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

# What was wanted and how to write it, by the first word of pydantic's type of error.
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
_PASSES = 5  # each can bring to light the slips inside a section whose name was misspelt
_MISSPELT_LIKENESS = 0.75  # difflib's ratio, from 0 to 1


def load_settings(path: Path, schema: type[Model], label: str | None = None) -> Model:
    """Return a YAML file's settings as an instance of a pydantic schema. Raise InputError with every
    error.
    """
    problems = Problems()
    with problems.collecting():
        model, _ = validate(read_yaml(path, problems, label), schema, problems)
    problems.raise_errors()
    assert model is not None
    return model


def validate(document: Document, schema: type[Model], problems: Problems) -> tuple[Model | None, Mentioned]:
    """Return a document's settings as an instance of the schema, or None, and the files that they name.

    The instance is usable only if `problems` gained no error.

    A misspelt setting is reported and then taken as what it most likely meant, and one with a wrong value
    is reported and left out, so that the errors behind them come to light in the same list.
    """
    document = copy.deepcopy(document)
    for _ in range(_PASSES):
        model, mentioned, findings = _attempt(document, schema)
        unknown = [finding for finding in findings if finding["type"] in ("extra_forbidden", "invalid_key")]
        quoted_numbers = list(filter(_is_quoted_choice, findings))
        if not unknown and not quoted_numbers:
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
    dropped = []
    for setting in wrong:
        if _leave_out(setting, document):
            dropped.append(str(setting[-1]))
    model, remaining, _ = _attempt(document, schema)
    if model is None:
        return None, mentioned
    return model, replace(remaining, dropped=dropped)


def _attempt(document: Document, schema: type[Model]) -> tuple[Model | None, Mentioned, list[ErrorDetails]]:
    """Validate once, and return the model (None if it fails), the files that it names, and pydantic's
    errors.
    """
    mentioned = Mentioned()
    try:
        return schema.model_validate(document.settings, context=mentioned), mentioned, []
    except ValidationError as error:
        return None, mentioned, _likeliest_branches(error.errors(include_url=False), document)


def _is_quoted_choice(finding: ErrorDetails) -> bool:
    """Return whether an error is only that a number among the choices was written in quotation marks.



    `format: "1"` is as good as `format: 1`, as it is for any other number.
    """
    if finding["type"] != "literal_error" or not isinstance(finding["input"], str):
        return False
    return finding["input"].isdecimal() and finding["input"] in _choices(finding)


def _choices(finding: ErrorDetails) -> list[str]:
    """Return the allowed values that pydantic lists in an error about a choice, as text."""
    return [choice.strip("'") for choice in finding["ctx"]["expected"].replace(" or ", ", ").split(", ")]


def _section_of(setting: Setting, document: Document) -> Any:
    """Return the dict or the list in the document that holds a setting."""
    return reduce(getitem, setting[:-1], document.settings)


def _leave_out(setting: Setting, document: Document) -> bool:
    """Remove a setting from the document, and return whether that was done.

    A group of settings or an item of a list is never removed: without it, the study would be another
    one.
    """
    section = _section_of(setting, document) if setting else None
    if not isinstance(section, dict) or isinstance(section.get(setting[-1], {}), dict):
        return False
    del section[setting[-1]]
    return True


def _written_part(finding: ErrorDetails, document: Document) -> Setting:
    """Return the keys of the setting at fault, without the names that pydantic adds for a union's
    branches.
    """
    setting: Setting = ()
    value: Any = document.settings
    for part in finding["loc"]:
        in_list = isinstance(value, list) and isinstance(part, int) and part < len(value)
        if in_list or (isinstance(value, dict) and part in value):
            setting = (*setting, part)
            value = value[part]
    return (*setting, finding["loc"][-1]) if finding["type"] == "missing" else setting


def _likeliest_branches(findings: list[ErrorDetails], document: Document) -> list[ErrorDetails]:
    """Return pydantic's errors without those of a setting that has other errors inside it.

    Where a setting has several forms, 'not a number' is dropped if it was plainly meant as a group.
    Errors from our own validators are always kept.
    """
    settings = [_written_part(finding, document) for finding in findings]
    around = {setting[:end] for setting in settings for end in range(len(setting))}
    return [
        finding
        for finding, setting in zip(findings, settings, strict=True)
        if setting not in around or finding["type"] == "value_error"
    ]


def _members(annotation: Any) -> Iterator[Any]:
    """Yield each type that an annotation allows, with unions and `Annotated` unwrapped."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _members(get_args(annotation)[0])
    elif origin is None or origin in (list, tuple, dict):
        yield annotation
    else:
        for member in get_args(annotation):
            yield from _members(member)


def _item_type(container: Any) -> Any:
    """Return the type of the items of a list or a tuple, or of the values of a dict."""
    arguments = get_args(container)
    return arguments[1] if get_origin(container) is dict else arguments[0]


def _fields_at(schema: type[BaseModel], section: Setting) -> dict[str, Any]:
    """Return pydantic's field, by name, for each setting that the schema knows in the section with these
    keys.
    """

    def fields(kinds: list[Any]) -> dict[str, Any]:
        """Return the fields, by the name that is written, of those of these types that are pydantic
        models.
        """
        models = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        return {field.alias or name: field for model in models for name, field in model.model_fields.items()}

    kinds: list[Any] = [schema]
    for part in section:
        inner = [_item_type(kind) for kind in kinds if get_args(kind)]
        field = fields(kinds).get(str(part))
        if field:
            inner.append(field.annotation)
        kinds = [member for annotation in inner for member in _members(annotation)]
    return fields(kinds)


def _mend_unknown(setting: Setting, document: Document, schema: type[BaseModel], problems: Problems) -> None:
    """Report an unknown setting, and rename it in the document to a known one that is near, or remove it."""
    section, name = setting[:-1], setting[-1]
    settings = _section_of(setting, document)
    if name not in settings:
        return
    known = list(_fields_at(schema, section))
    if not section and "format" in schema.model_fields:
        known.append("extends")  # a study file has it, but the loader takes it out before this check
    fix = _fix_for_unknown(setting, settings, known, schema)
    problems.error(*document.locate(setting), f"There is no setting {quoted(name)} here.", fix)

    value = settings.pop(name)
    near = get_close_matches(str(name).lower(), known, n=1, cutoff=_MISSPELT_LIKENESS)
    if not near or near[0] in settings or near[0] == "extends":
        return
    meant = near[0]
    settings[meant] = value
    moved = {old: line for old, line in document.lines.items() if old[: len(setting)] == setting}
    document.lines |= {(*section, meant, *old[len(setting) :]): line for old, line in moved.items()}


def _fix_for_unknown(
    setting: Setting, written: dict[Any, Any], known: list[str], schema: type[BaseModel]
) -> str:
    """Return the advice for an unknown setting: to indent it less or more, or else the nearest name.

    `written` holds the settings of its section, and `known` the names that the schema allows there.
    """
    section, name = setting[:-1], setting[-1]
    if section and name in _fields_at(schema, section[:-1]):
        return "It belongs one level up: indent it less."
    for other in known:
        if other in written and name in _fields_at(schema, (*section, other)):
            return f"It belongs under `{other}`: indent it more."
    return did_you_mean(str(name), known)


def _report(
    findings: list[ErrorDetails], document: Document, schema: type[BaseModel], problems: Problems
) -> None:
    """Record one error in plain words for each setting that pydantic found fault with."""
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
    """Return two sentences for one of pydantic's errors: what is wrong, and the fix."""
    kind = finding["type"]
    value = finding["input"]
    context = finding.get("ctx", {})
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
    if kind == "too_long":
        what = f"It has {len(value):,} entries, and the limit is {context['max_length']:,}."
        return what, "Leave some out, or share them among several studies."
    if context.get("class_name") == "Table":
        return f"{shown} is not a table.", "Give the path of a CSV or xlsx file."
    wanted_type = kind.split("_")[0]
    if wanted_type in _EXPECTED and kind.endswith(("_type", "_parsing", "_float", "_number")):
        expected, fix = _EXPECTED[wanted_type]
        return f"{shown} is not {expected}.", fix
    return f"{finding['msg']}.", "Correct it."
