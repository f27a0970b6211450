"""A study's folder of results, as the pages and the scorecard read it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.present.report.executed import Executed
from piscivore.present.tables.comparison import status_counts
from piscivore.present.tables.csv_output import read_csv
from piscivore.run.record import NotebookRun, Record

# The answers that a manager came for, ahead of the steps that led to them.
_READING_ORDER = (
    "tagged_fish",
    "growth_potential",
    "uncertainty",
    "population_scaling",
    "growth",
    "availability",
    "stocking",
    "food_web",
    "prey_supply",
    "individual_consumption",
    "sensitivity",
    "p_fitting",
)


@dataclass(frozen=True)
class Chapter:
    """One notebook's results."""

    run: NotebookRun
    executed: Executed

    @property
    def stem(self) -> str:
        return Path(self.run.file).stem

    @property
    def title(self) -> str:
        return self.executed.title or self.stem

    @property
    def findings(self) -> list[str]:
        return self.executed.texts("finding")

    @property
    def failures(self) -> list[str]:
        stopped = [f"The notebook stopped. {self.run.error}"] if self.run.error else []
        return [*self.executed.texts("failure"), *stopped]

    @property
    def main_figures(self) -> list[dict[str, Any]]:
        figures = self.executed.shown("figure")
        return [f for f in figures if f["main"] and f"figures/{f['name']}.png" in self.run.outputs]


@dataclass(frozen=True)
class StudyResults:
    """One study's results."""

    folder: Path
    record: Record

    @cached_property
    def chapters(self) -> list[Chapter]:
        return [Chapter(run, Executed.read(self.folder / run.file)) for run in self.record.notebooks.values()]

    @property
    def conclusions(self) -> list[Chapter]:
        """The chapters that have something for the first page, the weightiest first."""
        by_name = dict(zip(self.record.notebooks, self.chapters, strict=True))
        ordered = (by_name[name] for name in dict.fromkeys([*_READING_ORDER, *by_name]) if name in by_name)
        return [chapter for chapter in ordered if chapter.findings or chapter.main_figures]

    @property
    def failures(self) -> dict[str, list[Chapter]]:
        """What went wrong, each once, with the chapters that met it."""
        texts = dict.fromkeys(text for chapter in self.chapters for text in chapter.failures)
        return {text: [chapter for chapter in self.chapters if text in chapter.failures] for text in texts}

    @property
    def methods(self) -> str:
        """One paragraph, in Markdown, on the notebooks that ran to their end."""
        texts = (text for one in self.chapters if not one.run.error for text in one.executed.methods)
        return " ".join(" ".join(dict.fromkeys(texts)).split())

    @property
    def references(self) -> list[str]:
        """Their sources in alphabetical order, each once, in the longest form that a notebook gives."""
        sources = {text for one in self.chapters if not one.run.error for text in one.executed.sources}
        longest = {_work(text): text for text in sorted(sources, key=lambda text: (len(text), text))}
        return sorted(longest.values())

    def table(self, name: str) -> pd.DataFrame:
        """Empty where the table was not written."""
        path = self.folder / "tables" / f"{name}.csv"
        return read_csv(path) if path.is_file() else pd.DataFrame()

    @cached_property
    def status_counts(self) -> dict[str, int]:
        """How many of the independent published values have each status."""
        return status_counts(self.table("validation"))


def _work(reference: str) -> object:
    """The first author and the year."""
    match = re.match(r"(\w+).*?\b((?:18|19|20)\d\d[a-z]?)\b", reference)
    return match.groups() if match else reference


def read_results(folders: dict[str, Path]) -> dict[str, StudyResults]:
    """Those of the folders that hold a study's results, by name and in order."""
    records = {name: Record.read(folders[name]) for name in sorted(folders)}
    return {name: StudyResults(folders[name], record) for name, record in records.items() if record}
