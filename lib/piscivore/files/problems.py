"""Problems in a user's input: collected, so that all of them are told at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches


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
        return "\n".join(map(str, self.problems))

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows in place of the traceback, since the fault is in a file and not in the code."""
        return [str(problem) for problem in self.problems]


@dataclass
class Problems:
    """Errors and warnings found so far, each kept once."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, file: str, place: str, what: str, fix: str) -> None:
        _add(self.errors, Problem(file, place, what, fix))

    def warn(self, file: str, place: str, what: str, fix: str = "") -> None:
        _add(self.warnings, Problem(file, place, what, fix))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep the problems of an InputError raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                _add(self.errors, problem)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


def _add(found: list[Problem], problem: Problem) -> None:
    if problem not in found:
        found.append(problem)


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
