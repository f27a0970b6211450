"""A notebook's page that knows its lake, and so words the sentences that belong to each table."""

from collections.abc import Mapping
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import seaborn as sns

from piscivore.analysis.sentences import SENTENCES
from piscivore.analysis.steps import TREND_TABLES, mark_steps
from piscivore.analysis.tables import cohort_uncertainty
from piscivore.present.called_for import Facts
from piscivore.present.figures import cohorts, layouts, style
from piscivore.present.page import Page
from piscivore.present.words import headline
from piscivore.present.words.population import caveat, model_year
from piscivore.present.words.predators import stepped_consumption
from piscivore.study.predators.population import ALL_PREY
from piscivore.study.predators.selection import describe

if TYPE_CHECKING:
    from piscivore.analysis.lake import Lake


_EXAMPLE_TABLE, _EXAMPLE_FIGURE = "example_daily_budget", "p_fitting-budget"
_MONTHS_FIGURE = "population_scaling-months"
_FIGURES_OF_TOTALS = {"population_scaling-cohorts", _MONTHS_FIGURE}
_MOST_DAYS_DRAWN = 700_000
_TRENDS_WITHOUT_WORDS = {"individual_trends", "population_trends"}


class LakePage(Page):
    """What one notebook shows of a lake, and hands to the report. `Lake.page` makes one."""

    def __init__(self, lake: "Lake", name: str, output_dir: str | Path | None = None) -> None:
        """Keep the lake whose results these are."""
        super().__init__(lake.study, name, output_dir)
        self._lake = lake
        self._one_cohort_in = 1
        self._is_in_method = False

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        rows: int | None = None,
        *,
        if_any: bool = False,
        main: bool = False,
    ) -> None:
        """Show a result table, write it as tables/NAME.csv, and add the sentences that belong to it.

        Parameters
        ----------
        name : str
            The file's name. A table that the report knows by this name gets its sentences.
        frame : DataFrame
        caption : str
        rows : int, optional
            How many rows to show. The file has them all.
        if_any : bool
            Pass over a table without rows. Its sentences are still said, since they may tell why it has none.
        main : bool
            Open the report's first page with it too.
        """
        if name == _EXAMPLE_TABLE and not self._is_in_method:
            caption += _which_fish(frame)
        if name in TREND_TABLES and not self._muted:
            mark_steps(self._lake, name, frame)
        super().table(name, frame, caption, rows, if_any=if_any, main=main)
        if self._muted:
            return
        if self._is_in_method:  # a method words its own sentences, but knows of no steps
            if name in _TRENDS_WITHOUT_WORDS:
                self.say(stepped_consumption(frame))
        elif name == "individual_uncertainty" and self._lake.study.has_separate_runs:
            # The usual sentence would ask for numbers of fish, which these runs have.
            self.finding(headline.one_fish_of_runs(self._lake.feeding, cohort_uncertainty(self._lake)))
            self.finding(headline.what_intervals_hold(self._lake.draws.errors.table))
        elif name in SENTENCES:
            SENTENCES[name](self, self._lake, frame)

    def figure(self, figure: Any, name: str, caption: str, *, alt: str, main: bool = False) -> None:
        """Show a figure, fitted to the page, and save it as PNG and SVG.

        Parameters
        ----------
        figure : Figure, Axes or seaborn grid
        name : str
            The end of the files' names.
        caption : str
            The page adds what the study assumes, where the figure rests on that.
        alt : str
            What the figure shows, for a reader who cannot see it.
        main : bool
            Put it on the report's first page too.
        """
        if self._is_in_method:  # a method lays out its own figures
            super().figure(figure, name, caption, alt=alt, main=main)
            return
        stem = f"{self._name}-{name}"
        if stem == _MONTHS_FIGURE:
            year_starts = self._year_starts()
            counted = self._tables.get("population_by_month", year_starts.reset_index())["predator"]
            caption += model_year(year_starts[year_starts.index.isin(counted)])
        if stem in _FIGURES_OF_TOTALS:
            caption += caveat(self._lake.study)
        if stem == _EXAMPLE_FIGURE and _EXAMPLE_TABLE in self._tables:
            caption += _which_fish(self._tables[_EXAMPLE_TABLE])
        if self._one_cohort_in > 1:
            caption += f" Of so many cohorts, one in {self._one_cohort_in} is drawn."
            self._one_cohort_in = 1
        layouts.fit_to_page(figure)
        super().figure(figure, name, caption, alt=alt, main=bool(main))

    def include(self, method: str, names: Mapping[str, Any] | None = None, **inputs: Any) -> None:
        """Run notebooks/methods/METHOD.ipynb here, if the study calls for it.

        Parameters
        ----------
        method : str
            The notebook's name, such as ``"population_trends"``.
        names : mapping, optional
            More inputs, as a mapping.
        **inputs
            The frames that it works on, by name.
        """
        self.facts = Facts(self._lake)  # anew, since a frame may have been handed on
        was_in_method, self._is_in_method = self._is_in_method, True
        try:
            super().include(method, names, **inputs)
        finally:
            self._is_in_method = was_in_method

    def for_lines(self, frame: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Return a table of cohorts made ready for `seaborn.relplot`, and the keywords that suit it.

        Days or years go along the axis where there are several, and otherwise the cohorts do.

        Parameters
        ----------
        frame : DataFrame
            A row for each period, or for each day of each. Of more than 700,000 days, only an even choice
            of the cohorts is kept, and the next figure's caption says so.

        Returns
        -------
        drawn : DataFrame
            A copy with a column `panel`.
        layout : dict
            Seaborn's `x`, `hue`, `col`, `palette` and `kind`, which are yours to change.
        """
        self._one_cohort_in = ceil(len(frame) / _MOST_DAYS_DRAWN) if "day" in frame else 1
        if self._one_cohort_in > 1:
            names = self._lake.schedule.periods.drop_duplicates(["predator", "cohort"])
            is_drawn = names.groupby("predator").cumcount() % self._one_cohort_in == 0
            frame = frame[frame["cohort"].isin(names.loc[is_drawn, "cohort"])]
        return layouts.for_lines(frame, self._year_starts())

    def _year_starts(self) -> pd.Series:
        """Return the first date of each predator's model year."""
        return self._lake.schedule.periods.groupby("predator")["year_start"].first()

    def for_bars(
        self, frame: pd.DataFrame, value: str, x: str | None = None
    ) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Return a table of cohorts made ready for `seaborn.displot`, and the keywords that suit it.

        Bars are split by prey if the table has any, and otherwise by cohort.

        Parameters
        ----------
        frame : DataFrame
        value : str
            The column that is summed in each bar.
        x : {"year", "cohort", "month"}, optional
            What has a bar each. By default it is the years, or the cohorts where there is only one year.
            Months are in the order of each predator's model year.

        Returns
        -------
        drawn : DataFrame
            A copy with a column `panel`. Over 100,000 rows of prey are summed for each part of a bar.
        layout : dict
            Seaborn's `x`, `hue`, `col` and `palette`, which are yours to change.
        """
        if x == "month":
            frame = layouts.in_model_year(frame, self._year_starts())
        return layouts.for_bars(frame, value, x, style.prey_colors(self._lake.study))

    def add_published(self, grid: sns.FacetGrid, column: str, layout: dict[str, Any]) -> None:
        """Draw the study's published values of a column as circles, if it lists any.

        Parameters
        ----------
        grid : FacetGrid
            What `seaborn.relplot` made of the results of `for_lines`.
        column : str
            The column that was drawn, of a table that this page has shown.
        layout : dict
            The keywords that the grid was drawn with.
        """
        if column == "consumption_g":
            eaten = self.published("individual_consumption")
            drawn = cohorts.with_published(grid.data, column, eaten[eaten["prey"].isna()])
            ranges = self.published("individual_ranges")
            drawn = cohorts.with_published_extremes(drawn.assign(of=ALL_PREY), ranges, ["age", "of"])
        else:
            table = next((name for name, frame in self._tables.items() if column in frame), "")
            drawn = cohorts.with_published(grid.data, column, self.published(table))
        layouts.draw_published(grid, drawn, layout)


def _which_fish(days: pd.DataFrame) -> str:
    """Return the end of a caption, which names the cohort and period that these days are of."""
    return f" This is {describe(days.head(1))}." if len(days) else ""
