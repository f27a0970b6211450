"""From a study file to a Study: `extends:`, the schema, the tables, and the checks that it is given."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Any

from piscivore.files import limits
from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import file_version, is_file, quoted, tidy_name, why_no_file
from piscivore.files.yaml_file import Document, Written, read_yaml, resolve_path, shown_path
from piscivore.settings.schema_check import validate
from piscivore.settings.section import Mentioned, Origin
from piscivore.settings.study import Study
from piscivore.study.species_cache import cache_path

Check = Callable[[Study, Problems], None]

FORMAT = 1
# These describe one study's results, and would be false of a study that changes it.
_NOT_INHERITED = ("title", "published", "scenario")
# The warnings of the studies that have passed their checks. One kernel loads a study for each of its
# notebooks.
_PASSED: dict[tuple[object, ...], tuple[Problem, ...]] = {}


@dataclass(frozen=True)
class _File:
    """One study file of a chain that extend one another, with its settings as read."""

    path: Path
    document: Document


def read_study(
    path: str | Path, checks: Sequence[Check], problems: Problems, changes: Mapping[Any, Any] | None = None
) -> Study | None:
    """Return the study in a file. It is usable if `problems`, which gets all that is found, has no error.

    `changes` are nested settings that are laid over the file's, as by a file that extends it: mappings
    merge, None removes, and all else replaces. A path among them starts from the study's folder.
    """
    with problems.collecting():
        files = _read_chain(_find(Path(path)), problems)
        study, mentioned = _build(files, problems, changes)
        damaged = [table.label for table in mentioned.tables if not _is_sound(table, problems)]
        if study is not None:
            inputs = (*checks, study.model_dump_json(), *map(_version, (*study.input_files, cache_path())))
            if inputs in _PASSED and not problems.errors:
                problems.warnings = list(_PASSED[inputs])
            else:
                _check_across(study, checks, damaged, mentioned.dropped, problems)
            problems.condense()
            study.warnings.extend(problems.warnings)
            if not problems.errors:
                _PASSED[inputs] = tuple(problems.warnings)
        return study
    return None


def changed_study(study: Study, changes: Mapping[str, Any]) -> Study:
    """Return the study with a few settings changed, and with the frames that were handed on.

    The settings are checked, but not against one another. Tables that were read are not read again.

    Parameters
    ----------
    study : Study
        On disk or in memory. It may have been changed already.
    changes : mapping
        Nested as in a file that extends the study: mappings merge, None removes, and all else replaces.
        A table is a path from the study's folder, or a `Table`.

    Raises
    ------
    InputError
        If a changed setting is not valid.
    """
    origin, problems = study._origin, Problems()
    settings = merged(origin.document.settings, as_written(changes, study.path.parent))
    document = Document(settings, origin.document.lines)
    changed, _ = validate(document, Study, problems)
    problems.raise_errors()
    assert changed is not None
    changed._origin = replace(origin, document=document, warnings=list(origin.warnings))
    return changed


def _version(path: Path) -> tuple[object, ...]:
    """Return a file's path with a stamp that changes whenever it is saved."""
    return path, file_version(path)


def _is_sound(table: Table, problems: Problems) -> bool:
    """Read a table and return whether it has no errors. If it has, later readings give its sound rows."""
    with problems.collecting():
        table.read(problems)
        return True
    table.spare_sound_rows()
    return False


def _check_across(
    study: Study, checks: Iterable[Check], damaged: list[str], dropped: list[str], problems: Problems
) -> None:
    """Run the checks on what could be read, and mark the findings that may only follow from the rest."""
    found = Problems()
    for check in checks:
        with found.collecting():
            check(study, found)
    known = set(problems.errors)
    known_rows = {(error.file, error.place.partition(",")[0]) for error in known if error.file in damaged}
    for error in found.errors:
        if error not in known and (error.file, error.place) not in known_rows:
            words = f"{error.file} {error.what} {error.fix}"
            cause = next(
                (name for name in damaged + dropped if re.search(rf"(?<!\w){re.escape(name)}\b", words)), None
            )
            caveat = f" (This may only follow from the error in {cause}.)" if cause else ""
            problems.error(error.file, error.place, error.what, error.fix + caveat)
    if not damaged + dropped:
        for warning in found.warnings:
            problems.warn(*astuple(warning))


def _find(path: Path) -> Path:
    """Return the full path of a study file, looking also from the two folders above. Raises InputError if it
    is absent.
    """
    above = (folder / path for folder in Path.cwd().parents[:2])
    found = next(filter(is_file, (path, *above)), path)
    if not is_file(found):
        what, fix = why_no_file(path)
        if is_file(path / "study.yml"):
            fix = f"Did you mean '{path / 'study.yml'}'?"
        raise InputError(Problem(str(path), "", what, fix))
    return found.parent.resolve() / found.name


def _read_chain(path: Path, problems: Problems) -> list[_File]:
    """Return the study file, then the one that it extends, and so on."""
    files = [_File(path, read_yaml(path, problems))]
    while True:
        document = files[-1].document
        _refuse_other_format(document)
        parent = document.settings.pop("extends", None)
        if parent is None:
            return files
        if fault := _fault_in_extends(parent, [file.path for file in files]):
            raise InputError(Problem(*document.locate(("extends",)), *fault))
        path = resolve_path(parent)
        files.append(_File(path, read_yaml(path, problems, shown_path(parent))))


def _fault_in_extends(parent: object, chain: list[Path]) -> tuple[str, str] | None:
    """Return what is wrong with the value of `extends` and its fix, or None. `chain` has the files read so
    far.
    """
    if not isinstance(parent, str):
        return "This is not a path.", "Name one study file."
    path = resolve_path(parent)
    if not is_file(path):
        what, fix = why_no_file(path)
        return f"{quoted(parent)}: {what}", fix
    if any(path.samefile(earlier) for earlier in chain):
        loop = " extends ".join(file.name for file in (*chain, path))
        return f"The files extend each other in a loop: {loop}.", "Remove `extends` from one of them."
    if len(chain) > limits.MAX_EXTENDS_DEPTH:
        return f"More than {limits.MAX_EXTENDS_DEPTH} files extend one another.", "Merge some of them."
    return None


def _refuse_other_format(document: Document) -> None:
    """Raise InputError for a file of a newer format, which would otherwise give a list of
    unknown settings.
    """
    version = document.settings.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        what = f"The file is in format {version:g}, and this version of Piscivore reads format {FORMAT}."
        raise InputError(Problem(*document.locate(("format",)), what, "Install a newer Piscivore."))


def _build(
    files: list[_File], problems: Problems, changes: Mapping[Any, Any] | None = None
) -> tuple[Study | None, Mentioned]:
    """Return the study that a chain of files describes (None if it is invalid), and the files that
    it names.
    """
    document = _combine(files)
    if changes:
        document.settings = merged(document.settings, as_written(changes, files[0].path.parent))
    if "format" not in document.settings:
        problems.error(
            files[0].path.name, "", "The setting `format` is missing.", f"Add the line `format: {FORMAT}`."
        )
        document.settings["format"] = FORMAT
    study, mentioned = validate(document, Study, problems)
    if study is not None:
        # A file that is only extended need not be a whole study.
        in_base = Problems()
        base = _build(files[1:], in_base)[0] if files[1:] else None
        paths = [file.path for file in files] + [path for table in mentioned.tables for path in table.paths]
        paths += mentioned.files
        study._origin = Origin(
            files[0].path, document, None if in_base.errors else base, tuple(dict.fromkeys(paths))
        )
    return study, mentioned


def as_written(value: Any, folder: Path) -> Any:
    """Return settings as they would be read from a YAML file in this folder."""
    if isinstance(value, Mapping):
        return {name: as_written(item, folder) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_written(item, folder) for item in value]
    if isinstance(value, str | Path) and not isinstance(value, Written):
        value = Written(value)
        value.folder = folder
    return value


def _combine(files: list[_File]) -> Document:
    """Return the settings of a chain of files as one document, each file's laid over those of its base."""
    first = files[0].document
    settings, lines = first.settings, first.lines
    if files[1:]:
        base = _combine(files[1:])
        inherited = {name: value for name, value in base.settings.items() if name not in _NOT_INHERITED}
        settings, lines = merged(inherited, settings), base.lines | lines
    return Document({"title": files[0].path.stem} | settings, lines)


def merged(base: dict[Any, Any], changes: dict[Any, Any]) -> dict[Any, Any]:
    """Return settings with changes laid over them: mappings merge, None removes, and everything else
    replaces.
    """
    settings = dict(base)
    spelled = {tidy_name(str(name)): name for name in base}
    for written, value in changes.items():
        name = spelled.get(tidy_name(str(written)), written)  # `Walleye` changes `walleye`
        old = settings.get(name)
        if value is None:
            settings.pop(name, None)
        elif isinstance(value, dict):
            settings[name] = merged(old if isinstance(old, dict) else _as_table(old, value), value)
        else:
            settings[name] = value
    return settings


def _as_table(old: object, changes: dict[Any, Any]) -> dict[str, object]:
    """Return `{file: path}` if `old` is a table's path and the changes are a table's settings; else no
    settings.
    """
    return {"file": old} if isinstance(old, str | list) and set(changes) <= set(Table.model_fields) else {}
