"""An executed notebook cut at its headings, so that a page can fold the parts that had nothing to show."""

import re
from dataclasses import dataclass, field
from typing import Any

import nbformat

from piscivore.present.report.executed import Executed, role_of

_HEADING = re.compile(r"\s*## +(.+)")
_SETUP_TAGS = {"parameters", "injected-parameters"}


@dataclass
class PageSection:
    """A heading and the cells under it. The cells before the first heading have the title ""."""

    title: str
    cells: list[nbformat.NotebookNode] = field(default_factory=list)

    @property
    def left_out(self) -> list[dict[str, Any]]:
        """The parts that the study lacks the data for, if the section has nothing else to show."""
        return self._roles if self.title and self._shows_only("missing") else []

    @property
    def is_silent(self) -> bool:
        """It has code, and the code showed nothing."""
        return not self._roles and any(cell.cell_type == "code" for cell in self.cells)

    @property
    def has_nothing_to_compare(self) -> bool:
        return bool(self.title) and self._shows_only("nothing_published")

    def _shows_only(self, kind: str) -> bool:
        return {role.get("kind") for role in self._roles} == {kind}

    @property
    def _roles(self) -> list[dict[str, Any]]:
        return [role_of(output) for cell in self.cells for output in cell.get("outputs", [])]


def page_sections(notebook: nbformat.NotebookNode) -> list[PageSection]:
    """The opening, then each section. A silent one goes with a left-out one before it, which explains it."""
    opening, *rest = _cut_at_headings(notebook)
    sections = [opening]
    for section in rest:
        if section.is_silent and sections[-1].left_out:
            sections[-1].cells += section.cells
        elif not section.has_nothing_to_compare:
            sections.append(section)
    return sections


def _cut_at_headings(notebook: nbformat.NotebookNode) -> list[PageSection]:
    sections = [PageSection("")]
    for cell in Executed(notebook).cells:
        if not cell.source.strip() or _SETUP_TAGS & set(cell.metadata.get("tags", [])):
            continue
        if cell.cell_type == "markdown" and (heading := _HEADING.match(cell.source)):
            sections.append(PageSection(heading[1].strip()))
        sections[-1].cells.append(cell)
    return sections
