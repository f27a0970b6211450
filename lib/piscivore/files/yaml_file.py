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
from pydantic import BaseModel, ConfigDict

from piscivore.files import limits
from piscivore.files.problems import Problems
from piscivore.files.raw_cells.text import decode, quoted, read_bytes, refusal, tidy_name

Setting = tuple[str | int, ...]

_INTEGER = re.compile(r"[-+]?(?:0|[1-9][0-9]{0,17})")
_FLOAT = re.compile(r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NULLS = ("", "~", "null")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map")}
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
    """Text from a YAML file. If it is a path, it starts from `folder`."""

    folder: Path


@dataclass
class Document:
    """Settings, with the file and the line of each."""

    settings: dict[Any, Any] = field(default_factory=dict)
    lines: dict[Setting, tuple[str, int]] = field(default_factory=dict)

    def locate(self, setting: Setting) -> tuple[str, str]:
        """The file and place of a setting; of the section around it, where it is not written."""
        known = next(setting[:end] for end in range(len(setting), -1, -1) if setting[:end] in self.lines)
        label, line = self.lines[known]
        parts = (f"line {line}" if known else "", f"setting `{self._dotted(setting)}`" if setting else "")
        return label, ", ".join(filter(None, parts))

    def _dotted(self, setting: Setting) -> str:
        """As in `predators.walleye.stages[2]`, with items counted from 1."""
        name = ""
        value: Any = self.settings
        for part in setting:
            if isinstance(value, list) and isinstance(part, int):
                name, value = f"{name}[{part + 1}]", value[part]
            else:
                name, value = f"{name}.{part}", value.get(part) if isinstance(value, dict) else None
        return name[1:]


def read_yaml(path: Path, problems: Problems, label: str | None = None) -> Document:
    """Raises InputError where the file cannot be read; lesser errors go to `problems`."""
    label = label or path.name
    text = decode(read_bytes(path, label, limits.MAX_YAML_BYTES), label, problems)
    root = _compose(text.replace("\xa0", " "), label)
    if not isinstance(root, yaml.MappingNode):
        what = "The file is empty." if root is None else "The file is not a list of settings."
        raise refusal(label, what, "Write each setting on a line of its own, as `name: value`.")
    builder = _Builder(label, path.parent, problems)
    return Document(builder.build(root, ()), builder.lines)


def _compose(text: str, label: str) -> yaml.Node | None:
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        _scan(text, label, loader)
        return yaml.compose(text, loader)
    except yaml.YAMLError:
        raise _syntax_error(text, label) from None


def _scan(text: str, label: str, loader: Any) -> None:
    """The parser does not recurse, but the composer does: measure the depth first."""
    depth = 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        _refuse_too_deep(depth, label, _line(event))


def _syntax_error(text: str, label: str) -> Exception:
    """The parser in Python is slower than the one in C, but says more."""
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
    return part.start_mark.line + 1


def _refuse_too_deep(depth: int, label: str, line: int) -> None:
    if depth > limits.MAX_YAML_DEPTH:
        what = f"Settings are nested more than {limits.MAX_YAML_DEPTH} deep."
        raise refusal(label, what, "Check the brackets and the aliases.", f"line {line}")


@dataclass
class _Builder:
    label: str
    folder: Path
    problems: Problems
    lines: dict[Setting, tuple[str, int]] = field(default_factory=dict)
    count: int = 0

    def build(self, node: yaml.Node, setting: Setting, depth: int = 0) -> Any:
        line = _line(node)
        self.lines.setdefault(setting, (self.label, line))
        self._admit(node, line, depth)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, setting, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*setting, at), depth + 1) for at, item in enumerate(node.value)]
        value = _scalar(node)
        if isinstance(value, str):
            value = Written(value)
            value.folder = self.folder
        return value

    def _admit(self, node: yaml.Node, line: int, depth: int) -> None:
        _refuse_too_deep(depth, self.label, line)
        # Long text counts for more, or a few aliases of it could fill the memory.
        self.count += 1 + (len(node.value) // 100 if isinstance(node, yaml.ScalarNode) else 0)
        if self.count > limits.MAX_YAML_VALUES:
            what = f"With its aliases written out, the file has over {limits.MAX_YAML_VALUES:,} values."
            raise refusal(self.label, what, "Put long lists in tables.")
        if node.tag not in _PLAIN_TAGS:
            what = f"The tag {quoted(node.tag)} is not allowed."
            raise refusal(
                self.label, what, "Remove it, or put quotation marks around the text.", f"line {line}"
            )

    def _mapping(self, node: yaml.MappingNode, setting: Setting, depth: int) -> dict[Any, Any]:
        own: dict[Any, Any] = {}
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
            if key in own or (first != key and own[first] != value_node.value):
                as_first = f", as {quoted(first)}" if first != key else ""
                what = f"{quoted(key)} is already set in line {self.lines[*setting, first][1]}{as_first}."
                self.problems.error(self.label, f"line {line}", what, "Combine the two, or rename one.")
            else:
                self.lines[*setting, key] = (self.label, line)
                own[key] = self.build(value_node, (*setting, key), depth)
        return merged | own

    def _merge(self, node: yaml.Node, setting: Setting, depth: int) -> dict[Any, Any]:
        merged: dict[Any, Any] = {}
        for part in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(part, yaml.MappingNode):
                place = f"line {_line(node)}"
                raise refusal(self.label, "Only a mapping can be merged with <<.", "Give it one.", place)
            merged = self.build(part, setting, depth) | merged
        return merged


def _scalar(node: yaml.Node) -> object:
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


def resolve_path(text: str | Path) -> Path:
    """A path from the folder of the YAML file that says it, with either kind of slash."""
    folder = text.folder if isinstance(text, Written) else Path.cwd()
    return Path(os.path.realpath(folder / str(text).replace("\\", "/").replace("\0", " ")))


def shown_path(text: str) -> str:
    """A path for messages. They reach reports, which should not tell of the author's folders."""
    return Path(text).name if Path(text).is_absolute() else text
