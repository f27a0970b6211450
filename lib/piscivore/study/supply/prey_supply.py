"""The supply of prey in a study: each prey's year class, scaled to the biomass that the surveys found."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.dates import TYPICAL_YEAR
from piscivore.model.prey_production import (
    HATCH_INTERVAL_DAYS,
    YEAR_DAYS,
    LifeHistory,
    follow_year_class,
    normal_hatch,
    surveyed_biomass_kg_ha,
)
from piscivore.settings.prey_supply import PreyPopulation, PreySupply
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.study.supply.acoustics import add_surface, split_between_species, weighed_layers

LEVELS = ("low", "mean", "high")
_FLOWS = ["surplus_production_kg_ha", "production_kg_ha"]
_PER_HECTARE = ["number_ha", "biomass_kg_ha", *_FLOWS]
_NORMAL_QUARTILE = 0.6745


def cove_biomass(coves: Table) -> pd.DataFrame:
    """Return each species' kg/ha by year, as the mean of the coves, allowing for fish not recovered."""
    rows = coves.read().fillna({"cove": "", "recovery": 1})
    found = rows["biomass_kg_ha"].fillna(rows["weight_kg"] / rows["area_ha"])
    unnamed = rows["cove"] == ""
    problems = Problems()
    for row in rows.index[found.isna()]:
        fix = "Give `biomass_kg_ha`, or `weight_kg` and `area_ha`."
        problems.error(coves.label, f"row {row}", "It has no biomass.", fix)
    for row in rows.index[unnamed & ~unnamed.groupby(rows["year"]).transform("all")]:
        problems.error(
            coves.label, f"row {row}", "It has no cove, but others of its year have.", "Name its cove."
        )
    problems.raise_errors()
    rows["biomass_kg_ha"] = found / rows["recovery"]
    by_cove = rows.pivot_table("biomass_kg_ha", ["year", "cove"], "species", fill_value=0)
    return by_cove.groupby("year").mean().stack().rename("biomass_kg_ha").reset_index()


def across_years(biomass: pd.DataFrame, by: str) -> pd.DataFrame:
    """Return the lowest, mean and highest yearly biomass, and the mean's standard error, for each `by`."""
    return biomass.groupby(by, sort=False)["biomass_kg_ha"].agg(
        low_kg_ha="min", mean_kg_ha="mean", high_kg_ha="max", se_kg_ha="sem", years="count"
    )


def surveyed_years(settings: PreySupply) -> dict[str, pd.DataFrame]:
    """Return a table of year, species and kg/ha for each survey that tells species apart, by its name."""
    surveys = {}
    problems = Problems()
    if settings.coves:
        with problems.collecting():
            surveys["coves"] = cove_biomass(settings.coves)
    acoustics = settings.acoustics
    if acoustics and acoustics.species_shares:
        with problems.collecting():
            layers = add_surface(weighed_layers(acoustics), acoustics.surface_years)
            surveys["acoustics"] = split_between_species(layers, acoustics.species_shares)
    problems.raise_errors()
    return surveys


def standing_stocks(study: Study, settings: PreySupply) -> pd.DataFrame:
    """Return a row for each prey, with its kg/ha in the lowest, mean and highest year, and their source."""
    surveys = {name: across_years(years, "species") for name, years in surveyed_years(settings).items()}
    rows = {}
    problems = Problems()
    for prey, population in settings.populations.items():
        stock = population.standing_stock
        if stock.survey:
            with problems.collecting():
                rows[prey] = {**_from_survey(surveys, stock.survey, prey, study), "source": stock.survey}
        else:
            rows[prey] = {
                "low_kg_ha": stock.mean_kg_ha if stock.low_kg_ha is None else stock.low_kg_ha,
                "mean_kg_ha": stock.mean_kg_ha,
                "high_kg_ha": stock.high_kg_ha or stock.mean_kg_ha,
                "se_kg_ha": np.nan if stock.se_kg_ha is None else stock.se_kg_ha,
                "years": np.nan,
                "source": "study file",
            }
    problems.raise_errors()
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("prey").astype({"years": "Int64"})


def _from_survey(surveys: dict[str, pd.DataFrame], survey: str, prey: str, study: Study) -> pd.Series:
    """Return the prey's row of one survey's standing stocks. Raises InputError if that has none of it."""
    if survey not in surveys:
        setting = "coves" if survey == "coves" else "acoustics.species_shares"
        what, fix = f"There is no biomass by species from {survey}.", f"Add `prey_supply.{setting}`."
    elif prey not in surveys[survey].index:
        what, fix = f"'{prey}' is not in that survey.", did_you_mean(prey, surveys[survey].index)
    elif surveys[survey].loc[prey, "mean_kg_ha"] == 0:
        what, fix = f"That survey found no {prey}.", "Give `mean_kg_ha` from another source."
    else:
        return surveys[survey].loc[prey]
    raise InputError(Problem(*locate_prey(study, prey, "standing_stock", "survey"), what, fix))


def locate_prey(study: Study, prey: str, *setting: str) -> tuple[str, str]:
    """Return the file and the place of one prey's setting, for a message."""
    return study.locate("prey_supply", "populations", prey, *setting)


@dataclass(frozen=True)
class Supply:
    """A supply holds all prey in a year of mean biomass, in proportion to their standing stock."""

    daily: pd.DataFrame
    """A year class through its life: a row for each prey and day, and at age 0 for each sub-cohort."""
    standing_stock: pd.DataFrame
    """By prey: the biomass in the lowest, the mean and the highest year."""
    larvae_ha: pd.Series
    """By prey: the number that has to hatch to give the mean biomass."""
    lives: dict[str, LifeHistory]
    area_ha: float | None

    def by_day(self) -> pd.DataFrame:
        """Return a row for each prey and day of its life, with the sub-cohorts taken together."""
        days = self.daily.groupby(["prey", "age", "day", "date"], sort=False)
        summed = days[_PER_HECTARE].sum().assign(length_mm=days["mean_length_mm"].first())
        summed.insert(1, "weight_g", 1000 * summed["biomass_kg_ha"] / summed["number_ha"])
        if self.area_ha:
            summed.insert(1, "number", summed["number_ha"] * self.area_ha)
        return summed.reset_index()

    def life_table(self) -> pd.DataFrame:
        """Return each year class's number and size at hatch, after its first season, and at each survey."""
        days = self.by_day()
        parts = []
        for prey, life in self.lives.items():
            lifetime = days[days["prey"] == prey]
            hatch = lifetime.head(1).assign(moment="hatch", number_ha=self.larvae_ha[prey])
            hatch["biomass_kg_ha"] = hatch["number_ha"] * hatch["weight_g"] / 1000
            season_end = lifetime[lifetime["day"] == life.growth_mm.size].assign(
                moment="end of season", age=0
            )
            # From here on a row has the length of the mean weight, which is more than the mean length.
            season_end["length_mm"] = (
                lifetime.loc[lifetime["age"] == 0, "length_mm"].iloc[-1] + life.growth_mm[-1]
            )
            surveys = lifetime[lifetime["day"] % YEAR_DAYS == life.survey_day].assign(moment="survey")
            surveys.loc[surveys["day"] == life.growth_mm.size, "age"] = 0
            parts.append(pd.concat([hatch, season_end, surveys]).sort_values("day", kind="stable"))
        columns = ["prey", "age", "moment", "date", "number_ha", "length_mm", "weight_g", "biomass_kg_ha"]
        table = pd.concat(parts, ignore_index=True)[columns]
        if self.area_ha:
            table.insert(5, "number", table["number_ha"] * self.area_ha)
        return table.assign(percent_dead=100 * (1 - table["number_ha"] / table["prey"].map(self.larvae_ha)))

    def too_small(self) -> pd.DataFrame:
        """Return the percent of each prey's age 0, in number and biomass, too short for its survey."""
        rows = []
        for prey, young in self.daily[self.daily["age"] == 0].groupby("prey", sort=False):
            life = self.lives[prey]
            present = young.loc[young["day"] == life.survey_day].set_index("length_mm")[
                ["number_ha", "biomass_kg_ha"]
            ]
            missed = present[present.index < life.smallest_surveyed_mm]
            if len(missed):
                rows.append((prey, life.smallest_surveyed_mm, *(100 * missed.sum() / present.sum())))
        return pd.DataFrame(rows, columns=["prey", "under_mm", "percent_of_number", "percent_of_biomass"])

    def by_age(self) -> pd.DataFrame:
        """Return each prey's surplus production and production by age, beside its biomass at the survey."""
        ages = self.daily.groupby(["prey", "age"], sort=False)[_FLOWS].sum()
        surveys = self.life_table().query("moment == 'survey'").set_index(["prey", "age"])
        ages["biomass_kg_ha"] = surveys["biomass_kg_ha"]
        ages["p_b_ratio"] = ages["production_kg_ha"] / ages["biomass_kg_ha"]
        for name, column in (("surplus", _FLOWS[0]), ("biomass", "biomass_kg_ha")):
            ages[f"percent_of_{name}"] = 100 * ages[column] / ages.groupby("prey")[column].transform("sum")
        return ages.reset_index()

    def by_size(self, class_mm: int) -> pd.DataFrame:
        """Return each prey's surplus production by age and by length, in classes `class_mm` wide.

        Each sub-cohort or older age goes by its mean length.
        """
        sized = self.daily.assign(from_mm=(self.daily["length_mm"] // class_mm).astype(int) * class_mm)
        sizes = sized.groupby(["prey", "age", "from_mm"], as_index=False, sort=False)[[_FLOWS[0]]].sum()
        sizes.insert(3, "to_mm", sizes["from_mm"] + class_mm)
        return sizes

    def totals(self) -> pd.DataFrame:
        """Return each prey's larvae, production and biomass of all ages, in a low, mean and high year."""
        mean = self.by_age().groupby("prey", sort=False)[[*_FLOWS, "biomass_kg_ha"]].sum()
        mean.insert(0, "larvae_ha", self.larvae_ha)
        if self.area_ha:
            mean.insert(1, "larvae", self.larvae_ha * self.area_ha)
        stock = self.standing_stock
        levels = {level: mean.mul(stock[f"{level}_kg_ha"] / stock["mean_kg_ha"], axis=0) for level in LEVELS}
        for level, frame in levels.items():
            frame.insert(0, "standing_stock_kg_ha", stock[f"{level}_kg_ha"])
            frame["p_b_ratio"] = mean["production_kg_ha"] / mean["biomass_kg_ha"]
        return pd.concat(levels, names=["level"]).swaplevel().loc[list(self.lives)].reset_index()


def supply_settings(study: Study) -> PreySupply:
    """Return the study's prey_supply section. Raises InputError if there is none."""
    if study.prey_supply is None:
        raise InputError(Problem(study.label, "", "It has no prey supply.", "Add `prey_supply`."))
    return study.prey_supply


def life_histories(study: Study) -> dict[str, LifeHistory]:
    """Return each prey's growth and mortality, with its dates turned into days since its first hatch."""
    lives = {}
    problems = Problems()
    for prey, population in supply_settings(study).populations.items():
        with problems.collecting():
            lives[prey] = _life_history(population, study, prey)
    problems.raise_errors()
    return lives


def _life_history(population: PreyPopulation, study: Study, prey: str) -> LifeHistory:
    """Return one prey's settings as a life history. Raises InputError if its dates are out of order."""
    hatch = population.hatch
    curve = hatch.curve
    weekly = normal_hatch(curve.weeks, curve.peak_week, curve.sd_weeks) if curve else np.array(hatch.weekly)
    period_days = np.diff([0, *(_days_after(hatch.first, period.until) for period in population.growth)])
    if period_days.min() <= 0:
        what = "Its periods do not follow one another within a year of the first hatch."
        raise InputError(
            Problem(*locate_prey(study, prey, "growth"), what, "Put the `until` dates in order.")
        )
    if HATCH_INTERVAL_DAYS * (weekly.size - 1) >= period_days.sum():
        what = f"The last of {weekly.size} weeks hatches after the growth season."
        raise InputError(
            Problem(*locate_prey(study, prey, "hatch"), what, "Give fewer weeks, or a later `until`.")
        )
    return LifeHistory(
        hatch_shares=weekly / weekly.sum(),
        hatch_length_mm=hatch.length_mm,
        growth_mm=np.repeat([period.mm_per_day for period in population.growth], period_days),
        length_weight=np.array([(piece.from_mm, piece.a, piece.b) for piece in population.length_weight]),
        mortality=np.array([(piece.from_mm, piece.per_day) for piece in population.mortality]),
        survey_day=_days_after(hatch.first, population.standing_stock.date),
        smallest_surveyed_mm=population.standing_stock.smallest_mm,
        older_weight_g=np.array([older.weight_g for older in population.older]),
        older_survival=np.array([older.survival for older in population.older]),
    )


def _days_after(start: MonthDay, day: MonthDay) -> int:
    """Return the days from `start` to the next `day` in the calendar, from 0 to 364."""
    return (day.in_year(TYPICAL_YEAR) - start.in_year(TYPICAL_YEAR)).days % YEAR_DAYS


def build_supply(study: Study, lives: dict[str, LifeHistory] | None = None) -> Supply:
    """Return the supply of each prey, from a year class with as many larvae as match its standing stock.

    No rate depends on density, so one division solves for the larvae. `lives` replaces the study's own life
    histories.
    """
    settings = supply_settings(study)
    stocks = standing_stocks(study, settings)
    lives = lives or life_histories(study)
    parts = []
    larvae_ha = {}
    for prey, life in lives.items():
        daily = follow_year_class(life)
        seen_kg_ha = surveyed_biomass_kg_ha(daily, life)
        if not seen_kg_ha > 0:
            place = locate_prey(study, prey, "standing_stock", "smallest_mm")
            raise InputError(Problem(*place, "No fish is this long at a survey.", "Lower it."))
        larvae_ha[prey] = stocks.loc[prey, "mean_kg_ha"] / seen_kg_ha
        daily[_PER_HECTARE] *= larvae_ha[prey]
        daily.insert(0, "prey", prey)
        parts.append(_with_dates_and_spread(daily, settings.populations[prey]))
    return Supply(pd.concat(parts, ignore_index=True), stocks, pd.Series(larvae_ha), lives, study.area_ha)


def _with_dates_and_spread(daily: pd.DataFrame, population: PreyPopulation) -> pd.DataFrame:
    """Return a year class's daily table with each day's date, and the mean and SD of its fish's lengths."""
    new_year = pd.Timestamp(TYPICAL_YEAR, 1, 1)
    hatch_day = (pd.Timestamp(population.hatch.first.in_year(TYPICAL_YEAR)) - new_year).days
    daily.insert(4, "date", new_year + pd.to_timedelta((hatch_day + daily["day"]) % YEAR_DAYS, unit="D"))
    share = daily["number_ha"] / daily.groupby("day")["number_ha"].transform("sum")
    mean_mm = (share * daily["length_mm"]).groupby(daily["day"]).transform("sum")
    return daily.assign(
        mean_length_mm=mean_mm, length_sd_mm=mean_mm * population.quartile_spread / _NORMAL_QUARTILE
    )
