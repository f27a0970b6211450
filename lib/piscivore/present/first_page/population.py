"""The first page of a study of predators: how much they eat, and what that rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from piscivore.present.first_page import figures, prey_and_options
from piscivore.present.first_page.summary import (
    LIKELY,
    MOST_ROWS,
    Change,
    Mass,
    Summary,
    Tables,
    fraction,
    from_alternatives,
    likely,
    percent,
    where,
)
from piscivore.present.words.headline import which_fish
from piscivore.present.words.population import FEWEST_DAYS_OF_A_YEAR, spans, years_in_words
from piscivore.present.words.uncertainty import is_assumed
from piscivore.present.words.wording import capitalized, listed, number
from piscivore.settings.study import Study
from piscivore.settings.uncertainty import INPUTS
from piscivore.study.calendar import year_starts
from piscivore.study.predators.abundance import NOMINAL
from piscivore.study.predators.diet import ONE_PREY
from piscivore.study.predators.periods import KEY
from piscivore.study.predators.population import ALL_PREY
from piscivore.study.predators.survey_date import survey_dates, year_in_words
from piscivore.study.uncertainty.all_predators import ALL_PREDATORS
from piscivore.study.uncertainty.draws import TOTAL
from piscivore.study.uncertainty.mean_year import ESTIMATE, periods_in_mean_year
from piscivore.study.uncertainty.resampling import FISH, STOMACHS

_FEWEST_YEARS_IN_A_LINE = 4
_LARGE_CHANGE_PERCENT = 10
_AMOUNTS_KG = ["estimate_kg", "lower_kg", "upper_kg"]
_COUNTING = "counting the predators more precisely"
# Each source of error that field work can narrow: what is assumed of it, what may be true, and the remedy.
_ERRORS = {
    ESTIMATE: ("the number of fish is right", "it is at either end of its likely range", _COUNTING),
    FISH: ("the sampled fish are typical", "another sample were caught", "measuring and ageing more fish"),
    STOMACHS: ("the opened stomachs are typical", "others were opened", "opening more stomachs"),
}
_REMEDY_OF_INPUT = {
    INPUTS["abundance"]: _COUNTING,
    INPUTS["survival"]: "counting the young fish",
    INPUTS["diet"]: "opening more stomachs",
    INPUTS["prey_energy"]: "measuring the energy in the prey",
    INPUTS["temperature"]: "logging the temperature where the fish live",
    INPUTS["weight"]: "weighing more fish",
    INPUTS["mortality"]: "measuring how many of the fish die in a year",
}


def summary(study: Study, tables: Tables) -> Summary | None:
    """Return the top of the page for the study's predators, or None if the tables for it are lacking."""
    if not {"p_values", "individual_totals", "individual_uncertainty"} <= set(tables):
        return None
    if {"mean_consumption", "abundance", "uncertainty"} <= set(tables):
        return _Population(study, tables).summary()
    return None if "abundance" in tables else _one_fish(tables)


@dataclass(frozen=True)
class _Population:
    """The results of the predators that the page is about: all that were counted, or else the first."""

    study: Study
    tables: Tables

    def summary(self) -> Summary:
        """Return the top of the page."""
        return Summary(
            self._answer(),
            *self._figure(),
            self._table(),
            self._table_caption(),
            list(self._changes()),
            "the total",
            remedy=self._remedy(),
        )

    def _answer(self) -> list[str]:
        """Return at most three sentences: how much, whether the prey can bear it, and what could be done."""
        study, tables = self.study, self.tables
        first, caveat = self._how_much(), self._caveat()
        parts = prey_and_options.scenario, prey_and_options.balance, prey_and_options.options
        later = [text for part in parts if (text := part(study, tables))][:2]
        if caveat and len(later) == 2:
            return [f"{first.removesuffix('.')}, but {caveat}.", *later]
        if caveat:
            later.insert(0, f"{capitalized(caveat)}.")
        if "prey_balance" not in tables:
            later.append(
                "Whether the prey can bear that is not known, as the study has no estimate of the prey."
            )
        return [first, *later[:2]]

    @cached_property
    def _covered(self) -> pd.DataFrame:
        """Return the periods that the totals add up, with their numbers and days."""
        tables = self.tables
        periods = (
            tables["abundance"]
            .merge(tables["p_values"][[*KEY, "p"]])
            .merge(tables["individual_totals"][[*KEY, "days"]])
        )
        fits = (
            periods["p"]
            .notna()
            .groupby([periods[name] for name in ("predator", "cohort", "year")], dropna=False)
        )
        return periods_in_mean_year(periods.assign(fitted=fits.transform("all"))).astype({"year": "Int64"})

    @cached_property
    def _names(self) -> list[str]:
        """Return the predators that the page is about."""
        if "who_eats" in self.tables:
            return list(self.tables["who_eats"]["predator"].drop_duplicates()[1:])
        names = self.tables["mean_consumption"]["predator"].unique()
        nominal = set(self._covered.loc[self._covered["basis"] == NOMINAL, "predator"])
        return [next((name for name in names if name not in nominal), names[0])]

    @cached_property
    def _periods(self) -> pd.DataFrame:
        """Return the covered periods of those predators."""
        return self._covered[self._covered["predator"].isin(self._names)]

    @cached_property
    def _eaten(self) -> pd.DataFrame:
        """Return the kg of each prey that they eat together: the total first, then the most eaten."""
        if len(self._names) > 1:
            rows = where(self.tables["who_eats"], predator=ALL_PREDATORS)
        else:
            rows = self.tables["mean_consumption"]
            rows = rows[rows["predator"] == self._names[0]]
        return rows.set_index("prey")[_AMOUNTS_KG]

    @cached_property
    def _total_kg(self) -> float:
        """Return all that they eat in a mean year."""
        return float(self._eaten["estimate_kg"].iloc[0])

    @cached_property
    def _mass(self) -> Mass:
        """Return the page's unit of mass."""
        return Mass.suiting(self._total_kg)

    @cached_property
    def _when(self) -> str:
        """Return the time that the total covers, as in "a year" or "in 185 days"."""
        days = self._periods.groupby(["predator", "year", "cohort"], dropna=False)["days"].sum()
        longest = days.groupby(["predator", "year"], dropna=False).max()
        return "a year" if longest.min() >= FEWEST_DAYS_OF_A_YEAR else spans(longest)

    def _how_much(self) -> str:
        """Return the first sentence: the total with its limits, and the chief prey or predator."""
        _, lower_kg, upper_kg = self._eaten.iloc[0]
        text = (
            f"{capitalized(self._eaters())} eat about {self._mass.words(self._total_kg)} of prey {self._when}"
            f"{likely(self._mass.span(lower_kg, upper_kg))}"
        )
        prey = self._eaten["estimate_kg"].iloc[1:]
        if prey.empty or prey.index[0] == ONE_PREY:
            return f"{text}."
        if len(prey) == 1:
            return f"{text}, all taken to be {prey.index[0]}."
        return f"{text}, {fraction(prey.iloc[0] / self._total_kg)} of it {prey.index[0]}."

    def _eaters(self) -> str:
        """Return who eats, with the number of fish where that is not an estimate for the water."""
        if len(self._names) > 1:
            return f"{listed(self._names)} together"
        (name,) = self._names
        fish = name + _of_sizes(self._periods)
        if self._is_nominal:
            return f"each 1,000 {fish}"
        if self.study.predators[name].abundance.assumption and self._is_exact:
            return f"an assumed {number(self._fish(), 2).replace('.0 ', ' ')} {fish}"
        return fish

    @property
    def _is_nominal(self) -> bool:
        """Return whether the totals are for each 1,000 fish."""
        return bool((self._periods["basis"] == NOMINAL).all())

    @property
    def _is_exact(self) -> bool:
        """Return whether the number of fish has no error in the interval."""
        errors = self.tables.get("input_errors")
        return errors is None or INPUTS["abundance"] not in set(errors["input"])

    def _fish(self) -> float:
        """Return the fish at the start of a mean year."""
        starts = self._periods.groupby(["predator", "cohort", "year"], dropna=False)["number"].max()
        return float(starts.sum() / self._periods["year"].nunique(dropna=False))

    def _caveat(self) -> str:
        """Return the one thing that could overturn the total, as a clause, or "" if nothing does."""
        fits = self.tables["p_values"]
        failed = fits[fits["p"].isna() & fits["predator"].isin(self._names)]
        if len(failed) and pd.isna(self._eaten["lower_kg"].iloc[0]):
            return "that lacks some fish whose growth the model could not match"
        if self._is_nominal:
            return "there is no total for the whole water, since the number of fish is not known"
        predators = [self.study.predators[name] for name in self._names]
        assumed = {
            "the number of fish": self._is_exact and any(fish.abundance.assumption for fish in predators),
            "the diet": any(fish.diet_assumption for fish in predators),
        }
        if what := [name for name, is_so in assumed.items() if is_so]:
            return f"{listed(what)} {'are' if len(what) > 1 else 'is'} assumed, not measured"
        return ""

    def _figure(self) -> tuple[figures.Figure, str]:
        """Return the figure and its caption: the total by year if there are many, and else each prey."""
        mass = self._mass
        if len(self._names) == 1 and self._periods["year"].nunique() >= _FEWEST_YEARS_IN_A_LINE:
            yearly = self.tables["uncertainty"].merge(self._periods[["predator", "year"]].drop_duplicates())
            rows = _scaled(yearly[yearly["prey"] == TOTAL], mass).assign(name="best estimate")
            return figures.lines(
                rows, f"Prey eaten ({mass.unit})"
            ), f"All the prey eaten {self._when}, for each year studied."
        rows = _scaled(self._shown(), mass).reset_index(names="name")
        rows["mark"] = (
            rows["name"].map(prey_and_options.left_of_production_kg(self.tables, self._eaten)) * mass.per_kg
        )
        label = f"{capitalized(mass.unit) if mass.unit == 'tonnes' else mass.unit} eaten {self._when}"
        caption = "The prey eaten."
        mark_label = "what the prey produce"
        if prey_and_options.has_other_eaters(self.study, self._names):
            mark_label = "production left by other predators"
        if rows["mark"].notna().any():
            caption += (
                " A bar that passes its orange mark is more than that prey can supply."
                " The mark is a best estimate, and its own error is not drawn."
            )
        return figures.bars(rows, label, mark_label), caption

    def _shown(self) -> pd.DataFrame:
        """Return the rows of the figure and the table: all prey, the most eaten, and the rest together."""
        total, prey = self._eaten.iloc[:1].set_axis(["all prey"]), self._eaten.iloc[1:]
        if len(prey) == 1:
            return total if prey.index[0] == ONE_PREY else prey
        if len(prey) >= MOST_ROWS:
            prey, rest = prey.iloc[: MOST_ROWS - 2], prey.iloc[MOST_ROWS - 2 :]
            others = pd.DataFrame({"estimate_kg": [rest["estimate_kg"].sum()]}, [f"{len(rest)} other kinds"])
            prey = pd.concat([prey, others])
        return pd.concat([total, prey])

    def _table(self) -> pd.DataFrame:
        """Return each prey's mass with its limits and its share; with several predators, theirs too."""
        rows = self._shown()
        if len(self._names) > 1:
            eaters = where(self.tables["who_eats"], prey=TOTAL).iloc[1:]
            rows = pd.concat([rows, eaters.set_index("by " + eaters["predator"].astype(str))[_AMOUNTS_KG]])
        table = pd.DataFrame(
            {
                "Prey": rows.index,
                f"Eaten ({self._mass.unit})": rows["estimate_kg"].map(self._mass.number).to_numpy(),
                "Likely": list(map(self._mass.span, rows["lower_kg"], rows["upper_kg"])),
                "Share of all": (rows["estimate_kg"] / self._total_kg).map(percent).to_numpy(),
            }
        )
        return table if len(table) > 1 else table.drop(columns="Share of all")

    def _table_caption(self) -> str:
        """Return which fish and years the table covers, and what its limits mean."""
        periods, years = self._periods, self._periods["year"].dropna()
        text = "This covers the ages that were counted"
        if len(self._names) == 1:
            text = f"This covers {which_fish(periods)}"
            if not self._is_nominal:
                text += f" ({number(self._fish(), 2)} fish)"
        if years.nunique() > 1:
            text += f", as the mean of {years_in_words(years)}"
        elif len(years):
            text += f", in {years.iloc[0]}"
        elif (
            len(self._names) == 1
            and (sizes := self.study.predators[self._names[0]].weight_at_age)
            and sizes.fish
        ):
            year = year_in_words(year_starts(self.study, self._names[0]), survey_dates(sizes.fish))
            text += f", over {year.partition(', as ')[0]}"
        if self.study.area_ha and not self._is_nominal:
            text += f", and comes to {number(self._total_kg / self.study.area_ha, 2)} kg/ha"
        others = [name for name in self.study.predators if name not in self._names]
        if others:
            text += f". It leaves out {listed(others)}"
        return f"{text}. {_what_likely_means(self.tables)}"

    def _changes(self) -> Iterator[Change]:
        """Yield the total under each alternative, and under each error that field work can narrow."""
        totals = where(self.tables["mean_consumption"], prey=TOTAL).set_index("predator")["estimate_kg"]
        for name in self._names:
            others_kg = self._total_kg - totals[name]
            for change in _changes_of(self.tables, name, self._mass, others_kg):
                size_percent = change.size_percent * totals[name] / self._total_kg
                assumed = f"for {name}, {change.assumed}" if len(self._names) > 1 else change.assumed
                yield change._replace(assumed=assumed, size_percent=size_percent)

    def _remedy(self) -> str:
        """Return the measurement that would help most, where the table of changes cannot show it."""
        if self._is_nominal or self._caveat().startswith("the number of fish"):
            return "estimating how many fish there are"
        is_large = any(abs(change.size_percent) >= _LARGE_CHANGE_PERCENT for change in self._changes())
        if is_large or "error_sources" in self.tables or "sobol_indices" not in self.tables:
            return ""
        indices = self.tables["sobol_indices"]
        measurable = indices[indices["predator"].isin(self._names) & indices["input"].isin(_REMEDY_OF_INPUT)]
        if measurable.empty:
            return ""
        remedy = _REMEDY_OF_INPUT[measurable.nlargest(1, "total")["input"].iloc[0]]
        return f"{remedy}, which of all field work would narrow the likely range most"


def _of_sizes(periods: pd.DataFrame) -> str:
    """Return words, after a space, on the ages or lengths that a total covers; or "" if neither is known."""
    if periods["age"].isna().any():
        return ""
    covered = which_fish(periods)
    if covered.startswith("age"):
        return f" of {covered}"
    return "" if covered.endswith("all lengths") else f" {covered.removeprefix('fish ')}"


def _changes_of(tables: Tables, name: str, mass: Mass, others_kg: float) -> Iterator[Change]:
    """Yield the changes in one predator's total, with what the other predators eat added to each answer."""
    if (alternatives := tables.get("alternatives")) is not None:
        own = alternatives[alternatives["predator"] == name]
        yield from from_alternatives(own, lambda kg: mass.words(kg + others_kg))
    if (sources := tables.get("error_sources")) is not None:
        own = sources[(sources["predator"] == name) & sources["source"].isin(_ERRORS)]
        for _, row in own.dropna(subset="plus_minus_percent").iterrows():
            assumed, instead, remedy = _ERRORS[row["source"]]
            if span := mass.span(row["lower_kg"] + others_kg, row["upper_kg"] + others_kg):
                yield Change(assumed, instead, f"{span} {mass.unit}", row["plus_minus_percent"], remedy, True)


def _what_likely_means(tables: Tables) -> str:
    """Return what the limits are, and whether they rest on errors that were only assumed."""
    errors = tables.get("input_errors")
    if errors is None:
        return "There are no limits, because the study gives its inputs no errors."
    assumed = is_assumed(errors)
    if not assumed.any():
        return LIKELY
    how_far = "wholly" if assumed.all() else "partly"
    return f"{LIKELY} It rests {how_far} on assumptions about how well each input is known."


def _scaled(rows: pd.DataFrame, mass: Mass) -> pd.DataFrame:
    """Return the rows with their masses as `estimate`, `lower` and `upper`, in the page's unit."""
    return rows.assign(**{name.removesuffix("_kg"): rows[name] * mass.per_kg for name in _AMOUNTS_KG})


def _one_fish(tables: Tables) -> Summary | None:
    """Return the top of the page for a predator without numbers, in the last year that has a result."""
    rows = where(tables["individual_uncertainty"], of=ALL_PREY).dropna(subset="estimate_g")
    if rows.empty:
        return None
    name = rows["predator"].iloc[0]
    rows = rows[rows["predator"] == name]
    rows = rows.merge(rows[["year"]].tail(1)).sort_values("estimate_g", kind="stable", ignore_index=True)
    rows = rows.assign(**{column: rows[column.replace("_kg", "_g")] / 1000 for column in _AMOUNTS_KG})
    least, most = rows.iloc[0], rows.iloc[-1]
    mass = Mass.suiting(most["estimate_kg"])
    periods = tables["individual_totals"].merge(rows[["predator", "cohort", "year"]])
    when = spans(periods.groupby("cohort")["days"].sum())
    amount = (
        f"about {mass.words(most['estimate_kg'])} of prey {when}{likely(mass.span(*most[_AMOUNTS_KG[1:]]))}"
    )
    if len(rows) > 1:
        amount = (
            f"from about {mass.words(least['estimate_kg'])} of prey ({least['cohort']}) to "
            f"{mass.words(most['estimate_kg'])} ({most['cohort']}) {when}"
        )
    answer = [
        f"One {name} eats {amount}.",
        "There is no total for the population, since the number of fish is not known.",
    ]
    shown = rows.iloc[
        sorted({round(place * (len(rows) - 1) / (MOST_ROWS - 1)) for place in range(MOST_ROWS)})
    ]
    table = pd.DataFrame(
        {
            "Fish": shown["cohort"],
            f"Eaten by one ({mass.unit})": shown["estimate_kg"].map(mass.number),
            "Likely": list(map(mass.span, shown["lower_kg"], shown["upper_kg"])),
        }
    )
    caption = _what_likely_means(tables)
    if len(shown) < len(rows):
        caption = f"These are {len(shown)} of the {len(rows):,} groups of fish, evenly chosen. {caption}"
    if pd.notna(most["year"]):
        caption = f"This is for {most['year']:.0f}. {caption}"
    figure = figures.bars(
        _scaled(shown, mass).assign(name=shown["cohort"]), f"Prey eaten by one fish ({mass.unit})"
    )
    changes = list(_changes_of(tables, name, mass, 0))
    subject = "a fish that eats most"
    return Summary(
        answer,
        figure,
        "The prey that one fish eats.",
        table,
        caption,
        changes,
        subject,
        remedy="estimating how many fish there are",
    )
