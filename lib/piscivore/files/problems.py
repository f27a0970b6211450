"""Problems in a user's input: collected, so that all of them are told at once."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

_LIKE_PROBLEMS_TOLD = 10
_PLACES_TOLD = 4
_PARTICULARS = re.compile(
    r"(?<!\w)'[^']*'|\S*\d\S*|\b(?:January|February|March|April|May|June|July|August|September|October|November|December)\b"
)


@dataclass(frozen=True)
class Problem:
    """One thing wrong: in which file, where in it, what, and how to mend it."""

    file: str
    place: str
    what: str
    fix: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.what} {self.fix}".strip()


class InputError(ValueError):
    """The input cannot be used. `problems` holds every reason that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, condensed(self.problems)))

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows in place of the traceback, since the fault is in a file and not in the code."""
        return [str(problem) for problem in condensed(self.problems)]


@dataclass
class Problems:
    """Errors and warnings found so far, each kept once."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._errors, self._warnings = _Index(), _Index()

    def error(self, file: str, place: str, what: str, fix: str) -> None:
        self._errors.add(self.errors, Problem(file, place, what, fix))

    def warn(self, file: str, place: str, what: str, fix: str = "") -> None:
        self._warnings.add(self.warnings, Problem(file, place, what, fix))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep the problems of an InputError raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self._errors.add(self.errors, problem)

    def condense(self) -> None:
        """Make one message of each kind of which there are many."""
        self.errors, self.warnings = condensed(self.errors), condensed(self.warnings)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


class _Index:
    """Finds repeats in a list at once, though others may add to the list or replace it."""

    def __init__(self) -> None:
        self.listed: list[Problem] = []
        self.known: set[Problem] = set()
        self.length = 0

    def add(self, listed: list[Problem], problem: Problem) -> None:
        if listed is not self.listed or len(listed) < self.length:
            self.listed, self.known, self.length = listed, set(), 0
        self.known.update(listed[self.length :])
        self.length = len(listed)
        if problem not in self.known:
            listed.append(problem)


def condensed(problems: Iterable[Problem]) -> list[Problem]:
    """The problems in their order, but one with a count for many that differ only in names and numbers."""
    kinds: dict[tuple[str, str], list[Problem]] = {}
    problems = list(dict.fromkeys(problems))
    for problem in problems:
        kinds.setdefault((problem.file, _PARTICULARS.sub("", f"{problem.what} {problem.fix}")), []).append(
            problem
        )
    told: dict[Problem, Problem | None] = {}
    for first, *rest in (alike for alike in kinds.values() if len(alike) > _LIKE_PROBLEMS_TOLD):
        places = list(dict.fromkeys(one.place for one in rest if one.place not in ("", first.place)))
        where = f" (next: {'; '.join(places[:_PLACES_TOLD])})" if places else ""
        told |= dict.fromkeys(rest)
        told[first] = replace(
            first, what=f"{first.what} That is the first of {len(rest) + 1:,} like it{where}."
        )
    return [kept for problem in problems if (kept := told.get(problem, problem))]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as a question, or the choices when none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    # 'brook trout' is nearer to 'brown trout' than to 'brook trout (juvenile & adult)', which it means.
    if longer := [choice for name, choice in by_lower_case.items() if name.startswith(f"{word.lower()} ")]:
        return f"Did you mean {' or '.join(map(repr, longer[:4]))}?"
    near = get_close_matches(word.lower(), by_lower_case, n=1)
    if near:
        return f"Did you mean '{by_lower_case[near[0]]}'?"
    listed = sorted(by_lower_case.values())
    return f"Choose from: {', '.join(listed[:20])}{', ...' if len(listed) > 20 else ''}."
