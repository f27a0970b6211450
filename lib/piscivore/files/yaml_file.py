"""A YAML file of settings, with the line of each, and the paths that it names.

No tag builds an object. Only numbers and null are made out: `true`, `no`, `1:30`, `010` and `06-15` stay
text until the schema says what they are.
"""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from piscivore.files import limits
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import decode, quoted, read_bytes, refusal, tidy_name

Setting = tuple[str | int, ...]

_INTEGER = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,17})")
_FLOAT = re.compile(r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_LETTERS_PER_VALUE = 100
_NULLS = ("", "~", "null")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map")}
# The fix for a syntax error, by words in the parser's message.
_FIXES = {
    "'\\t'": "Indent with spaces, not tabs.",
    "mapping values": "Check the indentation, and put quotation marks around text with ': ' in it.",
    "escape": "Write paths with / instead of \\, or use single quotation marks.",
    "quoted scalar": "Close the quotation marks.",
    "flow": "Close the bracket, and put commas between its items.",
    "expected ':'": "Write each setting as `name: value`, with a space after the colon.",
    "single document": "Remove the line with ---.",
    "alias": "Put quotation marks around text that starts with * or &.",
    "cannot start any token": "Put quotation marks around the text.",
}
_USUAL_FIX = "Check that settings of the same level are indented alike, here and just above."


class Written(str):
    """This is text from a YAML file. If it is a path, it starts from `folder`."""

    folder: Path


@dataclass
class Document:
    """This holds nested settings, and the file and line of each by its keys from the top."""

    settings: dict[Any, Any] = field(default_factory=dict)
    lines: dict[Setting, tuple[str, int]] = field(default_factory=dict)

    def locate(self, setting: Setting) -> tuple[str, str]:
        """Return the file's name and the place of a setting, as in "line 4, setting `prey.energy`".

        A setting that is not written gets the line of the section around it.
        """
        written = setting
        while written and written not in self.lines:
            written = written[:-1]
        label, line = self.lines[written]
        parts = []
        if written:
            parts.append(f"line {line}")
        if setting:
            parts.append(f"setting `{self._dotted(setting)}`")
        return label, ", ".join(parts)

    def _dotted(self, setting: Setting) -> str:
        """Return a setting's name as in `predators.walleye.stages[2]`, with items counted from 1."""
        name = ""
        value: Any = self.settings
        for part in setting:
            if isinstance(value, list) and isinstance(part, int):
                name += f"[{part + 1}]"
                value = value[part]
            else:
                name += f".{part}"
                value = value.get(part) if isinstance(value, dict) else None
        return name[1:]


def read_yaml(path: Path, problems: Problems, label: str | None = None) -> Document:
    """Return the settings of a YAML file, with the line of each. `label` names the file in messages.

    Raises InputError where the file cannot be read; lesser errors go to `problems`.
    """
    label = label or path.name
    text = decode(read_bytes(path, label, limits.MAX_YAML_BYTES), label, problems)
    root = _compose(text.replace("\xa0", " "), label)
    if not isinstance(root, yaml.MappingNode):
        what = "The file is empty." if root is None else "The file is not a list of settings."
        raise refusal(label, what, "Write each setting on a line of its own, as `name: value`.")
    builder = _Builder(label, path.parent, problems)
    return Document(builder.build(root, ()), builder.lines)


def parse_value(text: str, label: str) -> Any:
    """Return one value that is written in YAML, read as it would be in a study file. Blank text is None."""
    root = _compose(text, label)
    if root is None:
        return None
    problems = Problems()
    value = _Builder(label, Path.cwd(), problems).build(root, ())
    problems.raise_errors()
    return value


def _compose(text: str, label: str) -> yaml.Node | None:
    """Return the tree of YAML nodes in a text, or None if it is empty. Raise InputError if it is not YAML."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        _scan(text, label, loader)
        return yaml.compose(text, loader)
    except yaml.YAMLError:
        raise _syntax_error(text, label) from None


def _scan(text: str, label: str, loader: Any) -> None:
    """Parse the text, and raise InputError if it is nested too deep.

    The parser does not recurse, but the composer does, so the depth is measured first.
    """
    depth = 0
    for event in yaml.parse(text, loader):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        _refuse_too_deep(depth, label, _line(event))


def _syntax_error(text: str, label: str) -> Exception:
    """Return the InputError that gives the line and the fix for a text that is not valid YAML.

    The text is parsed again in Python, which is slower than the parser in C, but says more.
    """
    try:
        _scan(text, label, yaml.BaseLoader)
        yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        said = f"{error.context} {error.problem}"
        fix = next((fix for sign, fix in _FIXES.items() if sign in said), _USUAL_FIX)
        opened = any(sign in said for sign in ("quoted scalar", "flow", "simple key"))
        mark = error.context_mark if opened and error.context_mark else error.problem_mark
        place = f"line {mark.line + 1}" if mark else ""
        return refusal(label, f"This is not valid YAML ({error.problem}).", fix, place)
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        return refusal(label, "There is a control character.", "Type the line again.", f"line {line}")
    return refusal(label, "This is not valid YAML.", _USUAL_FIX)


def _line(part: Any) -> int:
    """Return the line, counted from 1, on which a YAML node or event starts."""
    return part.start_mark.line + 1


def _refuse_too_deep(depth: int, label: str, line: int) -> None:
    """Raise InputError if settings are nested deeper than the limit."""
    if depth > limits.MAX_YAML_DEPTH:
        what = f"Settings are nested more than {limits.MAX_YAML_DEPTH} deep."
        raise refusal(label, what, "Check the brackets and the aliases.", f"line {line}")


@dataclass
class _Builder:
    """This turns YAML nodes into plain values, noting each setting's line and counting the values made."""

    label: str
    folder: Path
    problems: Problems
    lines: dict[Setting, tuple[str, int]] = field(default_factory=dict)
    count: int = 0

    def build(self, node: yaml.Node, setting: Setting, depth: int = 0) -> Any:
        """Return a node as a dict, a list, a number, None or `Written` text. `setting` is its keys from
        the top.
        """
        line = _line(node)
        self.lines.setdefault(setting, (self.label, line))
        self._admit(node, line, depth)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, setting, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*setting, index), depth + 1) for index, item in enumerate(node.value)]
        value = _scalar(node)
        if isinstance(value, str):
            value = Written(value)
            value.folder = self.folder
        return value

    def _admit(self, node: yaml.Node, line: int, depth: int) -> None:
        """Count a node, and raise InputError if it is too deep, is one too many, or has a tag."""
        _refuse_too_deep(depth, self.label, line)
        # Long text counts for more, or a few aliases of it could fill the memory.
        self.count += 1
        if isinstance(node, yaml.ScalarNode):
            self.count += len(node.value) // _LETTERS_PER_VALUE
        if self.count > limits.MAX_YAML_VALUES:
            what = f"With its aliases written out, the file has over {limits.MAX_YAML_VALUES:,} values."
            raise refusal(self.label, what, "Put long lists in tables.")
        if node.tag not in _PLAIN_TAGS:
            what = f"The tag {quoted(node.tag)} is not allowed."
            raise refusal(
                self.label, what, "Remove it, or put quotation marks around the text.", f"line {line}"
            )

    def _mapping(self, node: yaml.MappingNode, setting: Setting, depth: int) -> dict[Any, Any]:
        """Return a mapping node as a dict, with what `<<` merges into it. A repeated name is reported."""
        written: dict[Any, Any] = {}
        merged: dict[Any, Any] = {}
        spelled: dict[str, str | int] = {}
        for key_node, value_node in node.value:
            line = _line(key_node)
            if not isinstance(key_node, yaml.ScalarNode):
                what = "A list or a mapping stands where the name of a setting should."
                raise refusal(self.label, what, "Write `name: value`.", f"line {line}")
            key = int(key_node.value) if _INTEGER.fullmatch(key_node.value) else key_node.value
            if key == "<<":
                merged = self._merge(value_node, setting, depth) | merged
                continue
            first = spelled.setdefault(tidy_name(str(key)), key)
            # Names are compared without their capitals; `{F: female, f: female}` loses nothing by that.
            if key in written or (first != key and written[first] != value_node.value):
                as_first = f", as {quoted(first)}" if first != key else ""
                what = f"{quoted(key)} is already set in line {self.lines[*setting, first][1]}{as_first}."
                self.problems.error(self.label, f"line {line}", what, "Combine the two, or rename one.")
            else:
                self.lines[*setting, key] = (self.label, line)
                written[key] = self.build(value_node, (*setting, key), depth)
        return merged | written

    def _merge(self, node: yaml.Node, setting: Setting, depth: int) -> dict[Any, Any]:
        """Return the settings that the value of a `<<` brings in. Of several mappings, the first wins."""
        merged: dict[Any, Any] = {}
        for part in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(part, yaml.MappingNode):
                place = f"line {_line(node)}"
                raise refusal(self.label, "Only a mapping can be merged with <<.", "Give it one.", place)
            merged = self.build(part, setting, depth) | merged
        return merged


def _scalar(node: yaml.Node) -> object:
    """Return a scalar node as None, an int or a float if it is unquoted and plainly one, and else as text."""
    text: str = node.value
    if getattr(node, "style", None):
        return text
    if text.lower() in _NULLS:
        return None
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text


class Section(BaseModel):
    """A mapping of settings. The docstring under each field is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    @field_validator("*")
    @classmethod
    def _physically_possible(cls, value: Any, info: ValidationInfo) -> Any:
        """Return a setting's value. Raise ValueError if it is or holds a number beyond its bounds."""
        name = str(info.field_name)
        may_be_zero = any(getattr(rule, "ge", None) == 0 for rule in cls.model_fields[name].metadata)
        bounds = limits.bounds_of(name, may_be_zero)
        for number in numbers_in(value):
            if bounds.broken_by(number):
                raise ValueError(f"{number:g} {bounds.fault(number)} {limits.CHECK_THE_NUMBER}")
        return value


def numbers_in(value: object) -> list[float]:
    """Return the numbers in a value, a list or a mapping, but not those of a section within it."""
    if isinstance(value, dict):
        return numbers_in([*value, *value.values()])
    if isinstance(value, list):
        return [number for item in value for number in numbers_in(item)]
    if isinstance(value, int):  # a whole number may have too many digits for a float
        return [float(str(int(value)))]
    return [value] if isinstance(value, float) else []


def resolve_path(text: str | Path) -> Path:
    """Return the absolute path that a text names, with either kind of slash.

    Text from a YAML file starts from that file's folder, and any other from the working folder.
    """
    folder = text.folder if isinstance(text, Written) else Path.cwd()
    return Path(os.path.realpath(folder / str(text).replace("\\", "/").replace("\0", " ")))


def shown_path(text: str) -> str:
    """Return a path as messages show it: a relative one whole, and of an absolute one only the file's
    name.

    Messages reach reports, which should not tell of the author's folders.
    """
    return Path(text).name if Path(text).is_absolute() else text
