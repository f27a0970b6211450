"""Running a method notebook for a lake. `present.called_for.METHODS` says when each applies."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from piscivore.present.called_for import Facts
from piscivore.present.page import Page
from piscivore.study.predators.feeding import Feeding
from piscivore.study.predators.schedule import Schedule
from piscivore.study.uncertainty.draws import Draws

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake


class _LakeFacts(Facts):
    """The facts of a lake, which has worked most of them out already."""

    def __init__(self, lake: "Lake") -> None:
        super().__init__(lake.study)
        self._lake = lake

    @property
    def schedule(self) -> Schedule:
        return self._lake.schedule

    @property
    def feeding(self) -> Feeding:
        return self._lake.feeding

    @property
    def draws(self) -> Draws:
        return self._lake.draws


def include(page: Page, lake: "Lake", method: str, inputs: Mapping[str, Any]) -> None:
    """Run a method notebook on the page if it applies to the lake, as `Page.include` does.

    `inputs` are the keywords of `Page.include`. The schedule, the feeding and the draws are the lake's own.
    """
    # A method words its own sentences and lays out its own figures, so it sees this page as a plain one.
    plain = Page.__new__(Page)
    plain.__dict__ = vars(page)
    plain.facts = _LakeFacts(lake)
    plain.include(method, **inputs)
