"""Problems in a user's input: collected, so that all of them are told at once."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

# In a table of several files, each file's rows are numbered on from a multiple of this.
ROWS_PER_FILE = 10_000_000
_LATER_ROW = re.compile(r"(?:(?<=^row )|(?<=^rows )|(?<=\d to ))\d{8,}\b")
_LIKE_PROBLEMS_TOLD = 10
_PLACES_TOLD = 4
_SUGGESTIONS_TOLD = 4
_NAMES_TOLD = 20
# What may differ between two messages of one kind: quoted text, a word with a digit, or a month.
_PARTICULARS = re.compile(
    r"(?<!\w)'[^']*'|\S*\d\S*|\b(?:January|February|March|April|May|June|July|August|September|October|November|December)\b"
)


def _of_later_file(row: re.Match[str]) -> str:
    """Return the text that names a row by its number in its own file, and by that file."""
    earlier_files, number = divmod(int(row[0]), ROWS_PER_FILE)
    return f"{number} of file {earlier_files + 1}"


@dataclass(frozen=True)
class Problem:
    """A problem is one thing wrong: in which file, where in it, what, and how to mend it."""

    file: str
    place: str
    what: str
    fix: str

    def __post_init__(self) -> None:
        """Name a row of a later file as "7 of file 2", whoever wrote the place."""
        if isinstance(self.place, str):
            object.__setattr__(self, "place", _LATER_ROW.sub(_of_later_file, self.place))

    def __str__(self) -> str:
        """Return the problem as one line: "file, place: what fix"."""
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.what} {self.fix}".strip()


class InputError(ValueError):
    """Report that a file, a data frame or a setting cannot be used, with every reason that was found.

    Printed, the error has a line for each problem, which names the file, the place and the fix. More than
    ten problems of one kind share a line. Jupyter shows these lines in place of a traceback.

    Parameters
    ----------
    *problems : Problem
        The things that are wrong.

    Attributes
    ----------
    problems : tuple of Problem
        Every problem. Each has the texts `file`, `place` (a row, a column or a setting), `what` and `fix`.

    Examples
    --------
    >>> try:
    ...     raise InputError(Problem("fish.csv", "row 4", "'heavy' is not a number.", "Correct it."))
    ... except InputError as error:
    ...     print(error)
    ...     print(error.problems[0].place)
    fish.csv, row 4: 'heavy' is not a number. Correct it.
    row 4
    """

    def __init__(self, *problems: Problem) -> None:
        """Keep the problems, in the order given."""
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        """Return a line for each problem, or one line for many of a kind."""
        return "\n".join(map(str, condensed(self.problems)))

    def _render_traceback_(self) -> list[str]:
        """Return the lines that Jupyter shows in place of a traceback, since the fault is not in the code."""
        return [str(problem) for problem in condensed(self.problems)]


@dataclass
class Problems:
    """This collects the errors and warnings found so far, and keeps each once."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        """Start the indexes that find repeats."""
        self._errors = _Index()
        self._warnings = _Index()

    def error(self, file: str, place: str, what: str, fix: str) -> None:
        """Record an error, unless the same one is recorded already. Nothing is raised yet."""
        self._errors.add(self.errors, Problem(file, place, what, fix))

    def warn(self, file: str, place: str, what: str, fix: str = "") -> None:
        """Record a warning, unless the same one is recorded already."""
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
        self.errors = condensed(self.errors)
        self.warnings = condensed(self.warnings)

    def raise_errors(self) -> None:
        """Raise one InputError with all the errors recorded, if there are any."""
        if self.errors:
            raise InputError(*self.errors)


class _Index:
    """This finds repeats in a list of problems at once, though others may add to the list or replace it."""

    def __init__(self) -> None:
        """Start with no problem known."""
        self.listed: list[Problem] = []
        self.known: set[Problem] = set()
        self.length = 0

    def add(self, listed: list[Problem], problem: Problem) -> None:
        """Append `problem` to `listed` unless it is there, after catching up with any change to the list."""
        if listed is not self.listed or len(listed) < self.length:
            self.listed = listed
            self.known = set()
            self.length = 0
        self.known.update(listed[self.length :])
        self.length = len(listed)
        if problem not in self.known:
            listed.append(problem)


def condensed(problems: Iterable[Problem]) -> list[Problem]:
    """Return the problems in their order, without repeats, and with one message for many of a kind.

    Problems are of a kind if they are in one file and differ only in quoted text, numbers and months.
    Of more than ten, only the first is kept, and it gains their count and the next few places.
    """
    distinct = list(dict.fromkeys(problems))
    kinds: dict[tuple[str, str], list[Problem]] = {}
    for problem in distinct:
        wording = _PARTICULARS.sub("", f"{problem.what} {problem.fix}")
        kinds.setdefault((problem.file, wording), []).append(problem)

    summaries: dict[Problem, Problem] = {}
    left_out: set[Problem] = set()
    for alike in kinds.values():
        if len(alike) > _LIKE_PROBLEMS_TOLD:
            summaries[alike[0]] = _summary(alike)
            left_out.update(alike[1:])
    return [summaries.get(problem, problem) for problem in distinct if problem not in left_out]


def _summary(alike: list[Problem]) -> Problem:
    """Return the first of many like problems, with their count and the next few places added to it."""
    first, *rest = alike
    places = list(dict.fromkeys(other.place for other in rest if other.place not in ("", first.place)))
    where = f" (next: {'; '.join(places[:_PLACES_TOLD])})" if places else ""
    return replace(first, what=f"{first.what} That is the first of {len(alike):,} like it{where}.")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that suggests the choice nearest to a misspelt word, or lists them if none is
    near.
    """
    by_lower_case = {choice.lower(): choice for choice in choices}
    # 'brook trout' is nearer to 'brown trout' than to 'brook trout (juvenile & adult)', which it means.
    longer = [choice for name, choice in by_lower_case.items() if name.startswith(f"{word.lower()} ")]
    if longer:
        return f"Did you mean {' or '.join(map(repr, longer[:_SUGGESTIONS_TOLD]))}?"
    near = get_close_matches(word.lower(), by_lower_case, n=1)
    if near:
        return f"Did you mean '{by_lower_case[near[0]]}'?"
    return f"Choose from: {first_few(sorted(by_lower_case.values()))}."


def first_few(names: Sequence[str]) -> str:
    """Return the first twenty names with commas between them, and then "..." if there are more."""
    listed = ", ".join(names[:_NAMES_TOLD])
    return f"{listed}, ..." if len(names) > _NAMES_TOLD else listed
