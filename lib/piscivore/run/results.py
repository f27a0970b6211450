"""A study's folder of results, as the pages and the scorecard read it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from piscivore.present.report.executed import Executed
from piscivore.present.report.references import references
from piscivore.present.tables.comparison import status_counts
from piscivore.present.tables.csv_output import read_csv
from piscivore.present.words.methods import study_methods
from piscivore.questions import NUMBERED_NOTEBOOKS
from piscivore.run.record import NotebookRun, Record
from piscivore.settings.study import Study


@dataclass(frozen=True)
class Chapter:
    """One notebook's results."""

    run: NotebookRun
    executed: Executed

    @property
    def stem(self) -> str:
        """Return the notebook's file name without its suffix, which also names its page."""
        return Path(self.run.file).stem

    @property
    def title(self) -> str:
        """Return the notebook's title, or its stem if it has none."""
        return self.executed.title or self.stem

    @property
    def findings(self) -> list[str]:
        """Return the sentences that the notebook showed as findings."""
        return self.executed.texts("finding")

    @property
    def failures(self) -> list[str]:
        """Return the failures that the notebook showed, and the error that stopped it, if any."""
        stopped = [f"The notebook stopped. {self.run.error}"] if self.run.error else []
        return [*self.executed.texts("failure"), *stopped]

    @property
    def main_figures(self) -> list[dict[str, Any]]:
        """Return the description of each saved figure that the notebook marked for the first page."""
        figures = self.executed.shown("figure")
        return [f for f in figures if f["main"] and f"figures/{f['name']}.png" in self.run.outputs]


@dataclass(frozen=True)
class StudyResults:
    """One study's results. With the `study` itself, their Methods say what was done for it."""

    folder: Path
    record: Record
    study: Study | None = None

    @cached_property
    def chapters(self) -> list[Chapter]:
        """Return a chapter for each notebook that ran, in the order of their numbers."""
        return [self._chapter(name, run) for name, run in self.record.notebooks.items()]

    def _chapter(self, name: str, run: NotebookRun) -> Chapter:
        """Return the named notebook's chapter. The Methods of one that stopped say nothing of the study."""

        def sentences(notebook: str) -> str:
            """Return what this notebook, or a method notebook that it ran, did for the study."""
            return study_methods(notebook, self.study) if self.study and not run.error else ""

        return Chapter(run, Executed.read(self.folder / run.file).with_methods(name, sentences))

    @property
    def conclusions(self) -> list[Chapter]:
        """Return the chapters with findings or figures for the first page, the weightiest first.

        Those with a table for that page are the `openers` instead.
        """
        by_name = dict(zip(self.record.notebooks, self.chapters, strict=True))
        ordered = [by_name[name] for name in sorted(by_name, key=_place_on_first_page)]
        others = [chapter for chapter in ordered if not chapter.executed.main_tables]
        return [chapter for chapter in others if chapter.findings or chapter.main_figures]

    @property
    def openers(self) -> list[Chapter]:
        """Return the chapters that marked a table for the first page, which opens with them."""
        return [chapter for chapter in self.chapters if chapter.executed.main_tables]

    @property
    def failures(self) -> dict[str, list[Chapter]]:
        """Return the text of each failure once, with the chapters that met it."""
        texts = dict.fromkeys(text for chapter in self.chapters for text in chapter.failures)
        return {text: [chapter for chapter in self.chapters if text in chapter.failures] for text in texts}

    @property
    def methods(self) -> str:
        """Return one paragraph, in Markdown, on the methods of the notebooks that ran to their end."""
        texts = (
            text for chapter in self.chapters if not chapter.run.error for text in chapter.executed.methods
        )
        return " ".join(" ".join(dict.fromkeys(texts)).split())

    @property
    def references(self) -> list[str]:
        """Return the works that the first page cites, in alphabetical order."""
        sources = [text for chapter in self.chapters for text in chapter.executed.sources]
        parameter_sources = [
            source
            for path in sorted((self.folder / "tables").glob("*species_parameters.csv"))
            for source in self._cells(path.stem, ["source"])
        ]
        return references("; ".join(self._first_page_texts()), sources, parameter_sources)

    def _first_page_texts(self) -> list[str]:
        """Return the sentences of the first page that may cite a work."""
        texts = [self.methods, *self._cells("validation", ["source", "note"])]
        if self.study:
            texts += [self.study.source, *self.study.assumptions, *map(str, self.study.warnings)]
        for chapter in self.chapters:
            texts += [chapter.executed.question, *chapter.findings]
            texts += [*chapter.executed.texts("assumption"), *chapter.executed.texts("warning")]
            texts += [figure["caption"] for figure in chapter.main_figures]
        return texts

    def _cells(self, table: str, columns: list[str]) -> list[str]:
        """Return each text in these columns of a saved table once, or none if the table lacks them."""
        cells = self.table(table).reindex(columns=columns).to_numpy().ravel()
        return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))

    def table(self, name: str) -> pd.DataFrame:
        """Return the saved table of this name, or an empty frame if it was not written."""
        path = self.folder / "tables" / f"{name}.csv"
        return read_csv(path) if path.is_file() else pd.DataFrame()

    @cached_property
    def status_counts(self) -> dict[str, int]:
        """Return how many of the independent published values have each status."""
        return status_counts(self.table("validation"))


def _place_on_first_page(notebook: str) -> float:
    """Return the rank of a notebook's findings on the first page. Those that have none come last."""
    listed = NUMBERED_NOTEBOOKS.get(notebook)
    return float("inf") if listed is None or listed.read is None else listed.read


def read_results(folders: dict[str, Path]) -> dict[str, StudyResults]:
    """Return the results in each named folder that holds a study's, in the order of the names."""
    records = {name: Record.read(folders[name]) for name in sorted(folders)}
    return {name: StudyResults(folders[name], record) for name, record in records.items() if record}
