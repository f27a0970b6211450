"""`piscivore check`: every problem in a study's inputs, without running it."""

import sys
from pathlib import Path

from piscivore.files.problems import Problems, condensed
from piscivore.run.plan import plan_runs
from piscivore.study.loading import inspect_study


def run_check(study: Path) -> int:
    """Print the study's errors and warnings, and return the exit status: 2 if there is an error, else 0."""
    problems = Problems()
    inspect_study(study, problems)
    if not problems.errors:
        with problems.collecting():
            plan_runs([study], only=[])
    for warning in condensed(problems.warnings):
        print(f"Warning: {warning}")
    sys.stdout.flush()  # so that the errors come last where both streams go to one file
    for error in condensed(problems.errors):
        print(f"Error: {error}", file=sys.stderr)
    warnings = _count(len(problems.warnings), "warning")
    if problems.errors:
        print(
            f"{study.name} cannot run: {_count(len(problems.errors), 'error')}, {warnings}.", file=sys.stderr
        )
        return 2
    print(f"{study.name} is ready to run: no errors, {warnings}.")
    return 0


def _count(number: int, noun: str) -> str:
    """Return a count in words, such as "no errors", "1 error" or "3 errors"."""
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
