"""The three questions of `piscivore init`, asked from Python of data frames or files."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import pandas as pd

from piscivore.analysis.base import Analysis, input_assumptions, input_warnings
from piscivore.analysis.growth_potential import GrowthPotential
from piscivore.analysis.lake import Lake
from piscivore.analysis.new_study.asking import settled_draft
from piscivore.analysis.new_study.draft import ASSUMED, Request, source_of
from piscivore.analysis.new_study.examples import STUDY
from piscivore.analysis.tagged import TaggedFish
from piscivore.files import limits
from piscivore.files.data_frames import Frame, HeldFile, HeldFolder, frame_as_file, hold
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.files.raw_cells.text import quoted, read_bytes
from piscivore.questions import INITS, OPTIONS
from piscivore.study.loading import CHECKS
from piscivore.study.reading.answering import nested
from piscivore.study.study_file import read_study

TableOrPath: TypeAlias = Frame | str | PathLike[str] | list[str] | list[Path]
_Answer = TypeVar("_Answer", bound=Analysis)

# Keywords for which None is no value. A question that lacks its temperatures says so itself.
_NEEDED = {*INITS, "p"}
# The keyword behind each setting and each table that a draft makes of plain numbers.
_KEYWORD_OF_SETTING = {
    "start_weight_g": "weight",
    "p": "p",
    "warming_c": "warming",
    "energy_j_g": "prey_energy",
    "constant_j_g": "body_energy",
    "species": "species",
    "prey": "prey_energy",
}
_KEYWORDS_OF_FILE = {"numbers.csv": "`number` and `from_age`", "mortality.csv": "`mortality`"}
# A worker process would run the user's script again from its first line. The draws are the same without.
_IN_THIS_PROCESS = {"uncertainty": {"workers": 1}}
_TABLE_SETTING = re.compile(r"`(columns|units|where|ignore|relabel|date_order|decimal|fill_down|sheet)\b")
_WITHOUT_SETTINGS = (
    "From Python, give that setting with the keyword `set`, or make that change in a data frame: rename a "
    "column (with its unit, as in 'weight_lb'), select rows, or convert with pd.to_datetime."
)


def population(
    species: str,
    *,
    fish: TableOrPath,
    temperature: TableOrPath | None = None,
    diet: TableOrPath | None = None,
    prey_energy: TableOrPath | float | None = None,
    body_energy: float | None = None,
    number: float | None = None,
    from_age: int | None = None,
    mortality: float | None = None,
    from_length: float | None = None,
    area: float | None = None,
    growth: Sequence[float] | None = None,
    length_weight: Sequence[float] | None = None,
    spawning: float | None = None,
    winter: float | None = None,
    summer: float | None = None,
    prey_stock: TableOrPath | None = None,
    options: TableOrPath | None = None,
    set: Mapping[str, Any] | None = None,
) -> Lake:
    """Return the analysis of what a population eats in a year. Nothing is written until it is saved.

    Parameters
    ----------
    species : str
        A name that `piscivore species` lists.
    fish : DataFrame or path
        A row for each fish, with its length, weight and age.
    temperature : DataFrame, Series or path, optional
        Water temperatures with their dates, in °C unless the heading gives another unit. Without them,
        give `summer` and `winter`.
    diet : DataFrame or path, optional
        Stomachs, or shares of prey by wet weight. Without it there is one prey.
    prey_energy : DataFrame, path or float, optional
        J per g of wet weight, by prey or for all. Without it, typical values are assumed.
    body_energy : float, optional
        The predator's J per g of wet weight. Without it, the species' own is used.
    number : float, optional
        The fish in the whole water. Without it, results are for each 1,000.
    from_age : int, optional
        The youngest age in `number`, in years.
    mortality : float, optional
        The share that dies in a year, from 0 to below 1. Without it, the catch curve's is used.
    from_length : float, optional
        The shortest fish in `number`, in mm.
    area : float, optional
        The water's area in hectares, to get results for each hectare.
    growth : three floats, optional
        A published von Bertalanffy curve, for fish without ages: Linf in mm, K a year, and t0 in years.
    length_weight : two floats, optional
        A published fit, for fish without weights: a and b of grams = a x mm ** b.
    spawning : float, optional
        The share of its weight that a mature fish sheds in a year. Without it, none is shed.
    winter, summer : float, optional
        The coldest and the warmest water in °C, where no logger saw them.
    prey_stock : DataFrame or path, optional
        A row for each prey, with its biomass or number, and its P/B or mortality if that is known.
    options : DataFrame or path, optional
        A row for each thing that a manager might do, with its `removal` or `recruitment`.
    set : dict, optional
        Any settings of the study file, by their dotted names. The answers to a question are given so.

    Returns
    -------
    Lake
        It has `consumption()`, `intervals()`, `alternatives()`, `plot()` and `save(folder)`.

    Raises
    ------
    InputError
        With every problem in the input, or with the questions that it leaves. What is only doubted or
        assumed is told in one warning.

    Examples
    --------
    With your own files, after `import piscivore as pv`::

        lake = pv.population("largemouth bass", fish="fish.csv", temperature="logger.csv", number=13_000)
        lake.intervals()  # kg of each prey, with 95% limits
    """
    return _ask(
        Lake,
        "What a population eats",
        species,
        fish=fish,
        temperature=temperature,
        diet=diet,
        prey_energy=prey_energy,
        body_energy=body_energy,
        number=number,
        from_age=from_age,
        mortality=mortality,
        from_length=from_length,
        area=area,
        growth=growth,
        length_weight=length_weight,
        spawning=spawning,
        winter=winter,
        summer=summer,
        prey_stock=prey_stock,
        options=options,
        set=set,
    )


def tagged(
    species: str,
    *,
    captures: TableOrPath,
    temperature: TableOrPath,
    diet: TableOrPath | None = None,
    prey_energy: TableOrPath | float | None = None,
    body_energy: float | None = None,
    set: Mapping[str, Any] | None = None,
) -> TaggedFish:
    """Return the analysis of how hard tagged fish fed. Nothing is written until it is saved.

    Parameters
    ----------
    species : str
        A name that `piscivore species` lists.
    captures : DataFrame or path
        A row for each capture, with its tag, date and weight, and its site if there are several.
    temperature : DataFrame, Series or path
        Water temperatures with their dates: one series, or one for each site.
    diet, prey_energy, body_energy : optional
        As for `population`, but the diet is shares of prey.
    set : dict, optional
        Any settings of the study file, by their dotted names. The answers to a question are given so.

    Returns
    -------
    TaggedFish
        It has `groups()`, `intervals()`, `plot()` and `save(folder)`.

    Raises
    ------
    InputError
        With every problem in the input, or with the questions that it leaves. What is only doubted or
        assumed is told in one warning.

    Examples
    --------
    With your own files, after `import piscivore as pv`::

        bass = pv.tagged("largemouth bass", captures="captures.csv", temperature="streams.csv")
        bass.groups()  # mean p by site and season
    """
    return _ask(
        TaggedFish,
        "How hard tagged fish fed",
        species,
        captures=captures,
        temperature=temperature,
        diet=diet,
        prey_energy=prey_energy,
        body_energy=body_energy,
        set=set,
    )


def growth_potential(
    species: str,
    *,
    temperature: TableOrPath,
    weight: float,
    p: float | Iterable[float],
    warming: float | Iterable[float] = (),
    diet: TableOrPath | None = None,
    prey_energy: TableOrPath | float | None = None,
    body_energy: float | None = None,
    set: Mapping[str, Any] | None = None,
) -> GrowthPotential:
    """Return the analysis of where and when a fish can grow. Nothing is written until it is saved.

    Parameters
    ----------
    species : str
        A name that `piscivore species` lists.
    temperature : DataFrame, Series or path
        Water temperatures with their dates, by site or by depth.
    weight : float
        The fish's weight at the start of each year, in g.
    p : float or list of float
        The share of the most that it could eat which it does eat.
    warming : float or list of float, optional
        Degrees (°C) to add to the water.
    diet, prey_energy, body_energy : optional
        As for `population`, but the diet is shares of prey.
    set : dict, optional
        Any settings of the study file, by their dotted names. The answers to a question are given so.

    Returns
    -------
    GrowthPotential
        It has `growth()`, `alternatives()`, `plot()` and `save(folder)`.

    Raises
    ------
    InputError
        With every problem in the input, or with the questions that it leaves. What is only doubted or
        assumed is told in one warning.

    Examples
    --------
    With your own file, after `import piscivore as pv`::

        sites = pv.growth_potential("largemouth bass", temperature="streams.csv", weight=20, p=0.4)
        sites.growth()  # the end weight at each site
    """
    return _ask(
        GrowthPotential,
        "Where a fish can grow",
        species,
        temperature=temperature,
        weight=weight,
        p=p,
        warming=warming,
        diet=diet,
        prey_energy=prey_energy,
        body_energy=body_energy,
        set=set,
    )


def _ask(answer: type[_Answer], question: str, species: str, **keywords: Any) -> _Answer:
    """Return the analysis of the study that `init` would write, drafted and checked in memory."""
    settings = nested(keywords.pop("set") or {})
    options, _held_until_drafted = _options(keywords)
    request = Request(species=species, settings=settings, **options)
    draft = settled_draft(request, f"{question}: {species}", from_python=True)
    files = draft.all_files()
    folder = draft.held(_KEYWORDS_OF_FILE)
    problems = Problems()
    makes_draws = "predators" in draft.settings
    study = read_study(folder.path / STUDY, CHECKS, problems, _IN_THIS_PROCESS if makes_draws else {})
    if problems.errors or study is None:
        raise InputError(*map(_for_python, problems.errors))
    study.warnings[:] = map(_for_python, study.warnings)
    remarks = [*input_warnings(study), *(ASSUMED + text for text in input_assumptions(study))]
    if remarks:
        warnings.warn("\n- ".join([study.title, *remarks]), stacklevel=3)
    return answer(study, files, [note for note in draft.notes if not note.startswith(ASSUMED)])


def _options(keywords: dict[str, Any]) -> tuple[dict[str, Any], list[HeldFolder]]:
    """Return the keywords as `init` would have them, and the folders in memory that hold their tables."""
    options: dict[str, Any] = {}
    tables = []
    problems = Problems()
    for name, value in keywords.items():
        if value is None and name not in _NEEDED:
            continue
        kind = OPTIONS[name].kind
        if kind == "file or number":
            kind = "number" if isinstance(value, Real) else "file"
        with problems.collecting():
            if kind == "numbers":
                is_several = pd.api.types.is_list_like(value)
                options[name] = [_number(name, item) for item in (value if is_several else [value])]
            elif kind == "files" and _names_several_files(value):
                paths = value if isinstance(value, list | tuple) else [value]
                options[name] = source_of([Path(path).expanduser() for path in paths])
            elif kind not in ("file", "files"):
                options[name] = _number(name, value)
            else:
                file_name, file = _table(name, value)
                tables.append(hold({file_name: file}))
                options[name] = tables[-1].path / file_name
    problems.raise_errors()
    return options, tables


def _number(keyword: str, value: object) -> float:
    """Return a keyword's number. Raises InputError for anything else."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        fix = "Give a number such as 25000 or 0.35, without quotation marks."
        raise InputError(Problem(f"`{keyword}`", "", f"{quoted(value)} is not a number.", fix))
    number = float(value)
    if OPTIONS[keyword].kind != "whole number":
        return number
    if not number.is_integer():
        raise InputError(Problem(f"`{keyword}`", "", f"{number:g} is not a whole number.", "Give an age."))
    return int(number)


def _table(keyword: str, value: object) -> tuple[Path, HeldFile]:
    """Return the name under which a keyword's table would be saved, and its content as it is now."""
    if isinstance(value, pd.Series) and value.name is None:
        value = value.rename(keyword)
    if isinstance(value, Frame):
        return Path(f"{keyword}.csv"), frame_as_file(value, f"the data frame `{keyword}`")
    if not isinstance(value, str | PathLike):
        what = f"A value of type {type(value).__name__} is not a table."
        raise InputError(Problem(f"`{keyword}`", "", what, "Give a data frame, or the path of a file."))
    path = Path(value).expanduser()
    content = read_bytes(path, f"`{keyword}` ({value})", limits.MAX_TABLE_BYTES)
    return Path(path.name), HeldFile(content, path.name)


def _names_several_files(value: object) -> bool:
    """Return whether a keyword's value is a folder, or a list of paths."""
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(item, str | PathLike) for item in value)
    return isinstance(value, str | PathLike) and Path(value).expanduser().is_dir()


def _for_python(problem: Problem) -> Problem:
    """Return a problem as it reads to someone who gave keywords, and has seen no study file."""
    if problem.file in _KEYWORDS_OF_FILE.values():
        return replace(problem, place="")
    problem = replace(problem, fix=problem.fix.replace("prey.energy.", "`prey_energy`."))
    if problem.file == STUDY.name:
        setting = re.search(r"(\w+)(?:\[\d+\])?`$", problem.place)
        if setting and setting[1] in _KEYWORD_OF_SETTING:
            return replace(problem, file=f"`{_KEYWORD_OF_SETTING[setting[1]]}`", place="")
        return replace(problem, file="The study", place=re.sub(r"^line \d+,? ?", "", problem.place))
    if _TABLE_SETTING.search(problem.fix):
        return replace(problem, fix=f"{problem.fix} {_WITHOUT_SETTINGS}")
    return problem
