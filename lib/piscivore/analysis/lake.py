"""A study of predators, as an analyst works with it: four frames go in, and tables come out."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import pandas as pd

from piscivore.analysis import tables
from piscivore.analysis.base import Analysis
from piscivore.files.problems import InputError, Problem
from piscivore.settings.study import Study
from piscivore.study.loading import load_study
from piscivore.study.predators import edits
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.population import population_consumption
from piscivore.study.predators.temperature import daily_readings
from piscivore.study.uncertainty.draws import Draws, draws_of
from piscivore.study.workings import Workings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from piscivore.analysis.handing_on import Receipt
    from piscivore.analysis.outlook import Outlook
    from piscivore.analysis.page import LakePage


def open_study(study: str | Path) -> "Lake":
    """Open a study file, with whatever its notebooks have handed on.

    Parameters
    ----------
    study : str or Path
        The study file, such as ``"my_lake/study.yml"``.

    Returns
    -------
    Lake

    Raises
    ------
    InputError
        With every problem in the study's files.
    """
    return Lake(load_study(study))


class Lake(Analysis, Workings):
    """The predators of one water: what the model is given, and what it makes of that.

    The model needs four plain data frames: `temperature`, `growth`, `diet` and `numbers`. Change one, give
    it to `hand_on`, and every result follows. Each method returns a new frame, which is yours to change.
    """

    def __init__(
        self, study: Study, files: Mapping[Path, bytes] | None = None, notes: Sequence[str] = ()
    ) -> None:
        """Keep a study. With `files` it is held in memory, and what is handed on is not written to disk."""
        super().__init__(study, files, notes)
        self._is_on_disk = files is None

    def temperature(self, *, as_read: bool = False) -> pd.DataFrame:
        """Return the temperature that each cohort lives in on each day, as `temperature_c`.

        There is a row for each cohort and day, with its `predator`, `cohort`, `age`, `year`, `season`, its
        `month`, its `day` of the model year, and its `date`, which is blank for fish of no particular year.

        Parameters
        ----------
        as_read : bool
            Give what the files say, without the changes that an analyst passed to `hand_on`. The methods
            `growth`, `diet` and `numbers` take it too.
        """
        return self._frame("temperature", as_read)

    def growth(self, *, as_read: bool = False) -> pd.DataFrame:
        """Return each stanza's `start_weight_g` and `end_weight_g`.

        The end weight is blank where the study gives the feeding, and the model finds the growth.
        """
        return self._frame("growth", as_read)

    def diet(self, *, as_read: bool = False) -> pd.DataFrame:
        """Return each prey's `share` of the wet weight eaten, laid out as a table of diets in a file is."""
        return self._frame("diet", as_read)

    def numbers(self, *, as_read: bool = False) -> pd.DataFrame:
        """Return the `number` of fish on the first day of each period; blank where it is not known."""
        return self._frame("numbers", as_read)

    def hand_on(self, **frames: pd.DataFrame) -> "Receipt":
        """Check a frame as a file would be checked, and use it from here on.

        For a study on disk, a changed frame is kept in `handed_on/` beside the study file, where the later
        notebooks find it. A frame that is as the files give it takes back an earlier change.

        Parameters
        ----------
        **frames : DataFrame
            Any of `temperature`, `growth`, `diet` and `numbers`.

        Returns
        -------
        Receipt
            It shows in a notebook as a line on what was changed.

        Raises
        ------
        InputError
            If a frame cannot be used. Nothing is then handed on.
        """
        from piscivore.analysis.handing_on import hand_on

        self.study, receipt = hand_on(
            self.study, frames, lambda name: self._frame(name, as_read=False), keep=self._is_on_disk
        )
        if receipt.changes_results:
            self._forget_results()
        return receipt

    @cached_property
    def draws(self) -> Draws:
        """Return the Monte Carlo draws. A notebook shows a bar while they are made."""
        from IPython.core.getipython import get_ipython

        from piscivore.present.progress import progress_bar

        if get_ipython() is None:
            return draws_of(self.layout)
        return draws_of(self.layout, progress=progress_bar)

    def readings(self) -> pd.DataFrame:
        """Return the mean `temperature_c` of each `date` or `day` with a reading; no rows without any."""
        readings = daily_readings(self.study)
        if readings is None:
            return pd.DataFrame(columns=["date", "temperature_c"])
        return readings.frame.dropna(axis="columns", how="all").reset_index(drop=True)

    def fish(self) -> pd.DataFrame:
        """Return the `age`, `length_mm` and `weight_g` of each sampled fish; no rows if there is no sample.

        Where a curve is fitted, these are the fish that it is fitted to, and `year` and `sex` are blank
        unless each has a curve of its own.
        """
        return tables.sampled_fish(self.study)

    def p_values(self) -> pd.DataFrame:
        """Return the share `p` of its greatest meal that each cohort ate, as in p_values.csv."""
        return self.feeding.p_values()

    def daily(self, row: int | None = None) -> pd.DataFrame:
        """Return one fish's weight, meal and energy budget (joules) on each day of each period.

        Parameters
        ----------
        row : int, optional
            Give only the period in this row of `p_values`, counted from 0.
        """
        if row is None:
            return self.feeding.daily()
        periods = self.schedule.periods
        own = self.schedule.part(pd.Series(periods.index == row))
        return fit_schedule(own).daily().merge(periods.loc[[row], KEY])

    def individual_consumption(self) -> pd.DataFrame:
        """Return the grams of each prey that one fish eats, as in individual_consumption.csv."""
        return self.feeding.individual_consumption()

    def consumption(self) -> pd.DataFrame:
        """Return the kilograms of each prey that each cohort eats, as in population_consumption.csv."""
        return population_consumption(self.study, self.feeding)

    def intervals(self) -> pd.DataFrame:
        """Return the kilograms of each prey eaten in each year, with 95% limits, as in uncertainty.csv."""
        return self.draws.population().intervals()

    def project(
        self, options: pd.DataFrame | str | Path | None = None, years: int | None = None, **settings: Any
    ) -> pd.DataFrame:
        """Return the prey eaten in each coming year under each option, as in projection.csv.

        Parameters
        ----------
        options : DataFrame or path, optional
            A row for each option or part of one: its name as `option`; the share of its fish that is taken
            each year as `removal`, with `from_age`, `to_age`, `from_length_mm` or `to_length_mm`; and
            `recruitment`, as a multiple of today's. The option `today` is the harvest that the mortality
            already holds, which any other removal then replaces. The default is the study's own table.
        years : int, optional
            How many years to follow, from 1 to 100. The default is the study's, or 20.
        **settings
            Other settings of the section `options`, such as ``compensation={"growth": 0.2}``.

        Returns
        -------
        DataFrame
            A row for each `option`, `year`, `predator`, and `prey` or ``"total"``, with `consumption_kg` and
            its `change_percent` against the same year with no change. Both have 95% limits.

        Raises
        ------
        InputError
            If the options are faulty, or the cohorts lack ages, numbers or a mortality.

        See Also
        --------
        outlook : The same projection with the harvest, the long run, the balance and the inverse question.

        Notes
        -----
        N(a+1, t+1) = N(a, t) S(a) (1 - u(a)), with the removal u spread through the year. Growth and
        recruitment are constant unless `compensation` says otherwise.
        """
        return self.outlook(options, years, **settings).consumption()

    def outlook(
        self, options: pd.DataFrame | str | Path | None = None, years: int | None = None, **settings: Any
    ) -> "Outlook":
        """Return all that each option would do: to the prey, the predators, the harvest and the balance.

        Parameters
        ----------
        options, years, **settings
            As for `project`. With ``target={"share_of_production": 0.5}``, the result's `target()` gives the
            removal, and the stocking, that bring consumption down to half of the prey's production.

        Returns
        -------
        Outlook
            Its tables are `consumption()`, `predators()`, `balance()`, `summary()`, `lifetime()`,
            `compensation()` and `target()`. It also has `findings()`, `plot()` and `plot_options()`.

        Raises
        ------
        InputError
            As `project` does.
        """
        from piscivore.analysis.outlook import Outlook, chosen_settings
        from piscivore.study.options.projection import Projection

        if years is not None:
            settings["years"] = years
        return Outlook(Projection(chosen_settings(self.study, options, settings), self.draws))

    def sensitivity(
        self, steps_percent: Sequence[float] = (-10, 10), *, every_input: bool = False
    ) -> pd.DataFrame:
        """Return the change in what one fish eats, as `response_percent`, when one input is changed.

        Parameters
        ----------
        steps_percent : sequence of float
            The changes to make to each input, in percent of its value.
        every_input : bool
            Change each parameter of the species and each other input, in place of p, the diet and the ratio
            of prey to predator energy.
        """
        return tables.sensitivity(self, steps_percent, every_input=every_input)

    def table(self, name: str) -> pd.DataFrame:
        """Return a table of the report by the name of its file.

        Parameters
        ----------
        name : str
            Such as ``"population_totals"``.

        Raises
        ------
        InputError
            If the lake has no such table. The message lists those that it has.
        """
        if name not in tables.TABLES:
            what, fix = f"There is no table '{name}'.", f"Name one of: {', '.join(sorted(tables.TABLES))}."
            raise InputError(Problem(self.study.label, "", what, fix))
        return tables.TABLES[name](self)

    def summary(self) -> pd.DataFrame:
        """Return a row for each predator: its cohorts, its range of p, and what it eats in a mean year.

        The mean is of the years that cover the same cohorts. It is blank where no such year has a total.
        """
        return tables.summary(self)

    def plot(self) -> "Axes":
        """Draw the prey that the population eats in a mean year, with 95% limits.

        For a study without numbers of fish, it draws what one fish of each cohort eats.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from piscivore.analysis.plot import plot_lake

        return plot_lake(self)

    def page(self, name: str, output_dir: str | Path | None = None) -> "LakePage":
        """Return the page on which a notebook shows its tables and figures, and hands them to the report.

        Parameters
        ----------
        name : str
            It starts the names of the figures' files. If it is that of a numbered notebook that does not
            apply to the study, the page says so, and the later cells do nothing.
        output_dir : str or Path, optional
            The folder for the tables and figures. Without it, nothing is written.
        """
        from piscivore.analysis.page import LakePage

        return LakePage(self, name, output_dir)

    def _assumptions(self) -> list[str]:
        """Return what was taken for granted, in the inputs and in the analysis."""
        from piscivore.present.words import population, splits

        of_numbers = [
            *population.assumptions(self.study),
            *splits.taken(self.study),
            *population.deathless(self.table("abundance")),
        ]
        return list(dict.fromkeys([*super()._assumptions(), *of_numbers]))

    def _warnings(self) -> list[str]:
        """Return the reasons to doubt the answer, from the inputs and from the fits."""
        from piscivore.present.words.predators import tell_fit_troubles

        troubles: list[str] = []
        page: Any = SimpleNamespace(failure=troubles.append, warning=troubles.append)
        tell_fit_troubles(page, self.p_values())
        return troubles + super()._warnings()

    def _frame(self, name: str, as_read: bool) -> pd.DataFrame:
        """Return one of the four frames by name, without the changes that were handed on if `as_read`."""
        if as_read and name in self.study.edits:
            study = edits.without(self.study, name)
            return edits.make_frame(name, study, build_schedule(study))
        if name == "temperature":
            return self._temperature.copy(deep=False)  # pandas copies a column only when it is changed
        return edits.make_frame(name, self.study, self.schedule)

    @cached_property
    def _temperature(self) -> pd.DataFrame:
        """Return the frame of temperatures, which is so long that all who ask for it share one."""
        return edits.make_frame("temperature", self.study, self.schedule)

    def _forget_results(self) -> None:
        """Drop the schedule, the fit and the draws, so that they are worked out again when next needed."""
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), cached_property):
                del vars(self)[name]

    def _more_files(self) -> dict[Path, bytes]:
        """Return the files by which a saved study keeps the frames that were changed."""
        from piscivore.analysis.handing_on import files_for_edits

        return files_for_edits(self.study)
