"""The steps from a study's predators to their results, each worked out once."""

from functools import cached_property

from piscivore.settings.study import Study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import Feeding, Schedule, fit_schedule
from piscivore.study.uncertainty.draws import Draws, draws_of
from piscivore.study.uncertainty.layout import Layout


class Workings:
    """A study's schedule, fit and draws. Each is worked out when it is first asked for, and then kept."""

    def __init__(self, study: Study) -> None:
        """Keep the study, of which nothing is worked out yet."""
        self.study = study

    @cached_property
    def schedule(self) -> Schedule:
        """Return the four frames, laid out for the engine."""
        return build_schedule(self.study)

    @cached_property
    def feeding(self) -> Feeding:
        """Return the schedule with p fitted, run day by day."""
        return fit_schedule(self.schedule)

    @cached_property
    def layout(self) -> Layout:
        """Return the schedule laid out for many runs at once, as the draws and the sensitivity need it."""
        return Layout(self.study, self.schedule)

    @cached_property
    def draws(self) -> Draws:
        """Return the Monte Carlo draws."""
        return draws_of(self.layout)
