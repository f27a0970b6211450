"""Sentences on the model's inputs: the water, the sampled fish and their growth, and the stomachs."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import linear_trends
from piscivore.present.words.population import MOST_DAYS_OF_A_YEAR, years_in_words
from piscivore.present.words.predators import trends_in_words
from piscivore.present.words.seasonal_curve import curve_and_readings
from piscivore.present.words.wording import between, capitalized, count, limits, listed, mass, number
from piscivore.settings.study import Study
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.selection import describe
from piscivore.study.predators.stomachs import FEWEST_WITH_FOOD
from piscivore.study.uncertainty.mean_year import ASSUMED, ESTIMATE, MEASURED
from piscivore.study.uncertainty.splits import SPLIT_ERROR

# What would narrow each source of error that field work can narrow.
_REMEDIES = {
    "sample of fish": "more sampled fish",
    "sample of stomachs": "more stomachs",
    SPLIT_ERROR: "surveys in more years",
    ESTIMATE: "a better estimate of the number of fish",
}


def source(study: Study, water: pd.DataFrame, readings: pd.DataFrame) -> str:
    """Return sentences on where the temperatures came from: a given curve, or readings and how they join.

    `water` has a row for each simulated day, and `readings` one for each of those with a reading.
    """
    assert study.temperature
    if curve := study.temperature.curve:
        return (
            f"The water follows a given curve, with a mean of {curve.mean_c:g} °C, a cosine of "
            f"{curve.cos_c:g} °C and a sine of {curve.sin_c:g} °C."
        )
    if "filled" in water and water["filled"].any():
        return curve_and_readings(water, readings)
    how = "a cosine for each year" if study.temperature.method == "cosine" else "straight lines between them"
    return f"Readings cover {len(readings):,} of {count(len(water), 'simulated day')}. The model uses {how}."


def cosine_fit(fits: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence on how well the yearly cosines fit the temperature readings, if any was fitted."""
    if len(fits) and fits["r_squared"].notna().any():
        explained = between(f"{fits['r_squared'].min():.0%}", f"{fits['r_squared'].max():.0%}")
        yield (
            f"The cosine explains {explained} of a year's variance, and misses a typical reading by "
            f"{fits['rmse_c'].median():.1f} °C."
        )


def lived_in(days: pd.DataFrame) -> Iterator[str]:
    """Yield the range of the fish's daily temperatures, and then each predator's trend in the yearly mean.

    The trend is over the cohorts and days that all years have.
    """
    coldest, warmest = (f"{value:.1f}" for value in days["temperature_c"].agg(["min", "max"]))
    yield f"The fish lived at {between(coldest, warmest)} °C."
    if days["year"].nunique() < 2:
        return
    for name, rows in (
        days[["predator", "cohort", "day", "year", "temperature_c"]]
        .dropna(subset="year")
        .groupby("predator", sort=False)
    ):
        shared = rows.groupby(["cohort", "day", "year"])["temperature_c"].mean().unstack().dropna()
        yearly = shared.mean().reset_index(name="temperature_c").assign(predator=name)
        means_c = yearly["temperature_c"]
        for trend in linear_trends(yearly, "temperature_c", ["predator"]).itertuples():
            # A percentage of degrees Celsius means nothing.
            percents = trend.change_percent_decade, trend.lower_percent_decade, trend.upper_percent_decade
            change_c, lower_c, upper_c = (percent * means_c.mean() / 100 for percent in percents)
            yield (
                f"Over the cohorts and days that all {trend.years} years have, the yearly mean for "
                f"{name} runs from {means_c.min():.1f} to {means_c.max():.1f} °C ({trend.trend}: "
                f"{change_c:+.2f} °C a decade, 95% limits {limits(lower_c, upper_c, '+.2f')})."
            )


def freezing(schedule: Schedule) -> Iterator[str]:
    """Yield a paragraph on the days too cold for the equations of waste, if there are any."""
    floored = schedule.stanzas().floored()
    if floored.any():
        yield (
            f"The water is below {schedule.waste_floor_c:g} °C on {floored.sum():,} of the "
            f"{schedule.running.sum():,} days simulated, counting each cohort's. The species' equations for "
            "waste fail near freezing, so on those days waste is worked out at that temperature. "
            "Feeding and metabolism use the water's own."
        )


def too_warm(profiles: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator, the share of profiles that keep each cohort over 1 °C above its optimum."""
    for name, rows in profiles.groupby("predator", sort=False):
        warm = (rows["temperature_c"] > rows["optimum_c"] + 1).groupby(rows["cohort"], sort=False).mean()
        shares = listed(f"{share:.0%} for {cohort}" for cohort, share in warm.items())
        yield f"The share of profiles that keep {name} more than 1 °C above their optimum is {shares}."


def growth(fits: pd.DataFrame, sizes: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator, how many fish were measured and aged, and its fitted range of lengths.

    `fits` has a row for each growth curve, and `sizes` the `length_mm` that the curves give at each age.
    """
    for name, rows in fits.groupby("predator", sort=False):
        by_age = sizes[sizes["predator"] == name].groupby("age")["length_mm"].mean()
        yield (
            f"Of {rows['fish'].sum():,} {name} measured, {rows['aged'].sum():,} were aged. By the fitted "
            f"growth, they go from {by_age.iloc[0]:,.0f} mm at age {by_age.index[0]} to "
            f"{by_age.iloc[-1]:,.0f} mm at age {by_age.index[-1]}."
        )


def pooling(study: Study, names: list[str]) -> Iterator[str]:
    """Yield, for each predator in `names`, what a growth curve from its sample of fish takes for granted."""
    for name in names:
        sizes = study.predators[name].weight_at_age
        assert sizes and sizes.fish
        fish = sizes.fish.read()
        kinds = {"sex": "sexes", "year": f"{fish['year'].nunique()} years"}
        pooled = [
            words
            for column, words in kinds.items()
            if fish[column].nunique() > 1 and column not in sizes.separate
        ]
        text = (
            f"Each age of {name} is taken to grow in a year to the size of the next. A gear that favours "
            "some sizes would bias that."
        )
        if pooled:
            text += f" Its {listed(pooled)} are pooled."
        yield text


def catch_curves(study: Study, fits: pd.DataFrame) -> Iterator[str]:
    """Yield, for each fitted catch curve, the share that dies in a year and whether the study uses it."""
    for _, row in fits.dropna(subset="survival").iterrows():
        sex_and_year = "".join(f" ({row[name]})" for name in ("sex", "year") if pd.notna(row[name]))
        if study.predators[row["predator"]].abundance.catch_curve_from_age is None:
            use = "The results do not use that figure."
        else:
            use = "That is used for all ages, and holds only if every year class began about equally strong."
        yield (
            f"By the ages caught from {row['first_age']} on, "
            f"{1 - row['survival']:.0%} of {row['predator']}{sex_and_year} die in a year. {use}"
        )


def stomachs(diets: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator, how many stomachs its diet comes from, and how many were empty."""
    for name, rows in diets.drop_duplicates(["predator", "season", "size"]).groupby("predator", sort=False):
        yield (
            f"The diet of {name} comes from {rows['stomachs'].sum():,} stomachs, "
            f"of which {rows['empty'].sum():,} were empty."
        )


def borrowed_diets(diets: pd.DataFrame) -> Iterator[str]:
    """Yield sentences on the seasons and sizes of each predator that have no diet of their own."""
    for name, rows in diets.drop_duplicates(["predator", "season", "size"]).groupby("predator", sort=False):
        if rows["season"].nunique() == 1:
            yield f"The stomachs of {name} are not split by season, so one diet is taken to hold all year."
        lacking = rows[rows["used"] > rows["stomachs"]].groupby("season", sort=False)["size"]
        cells = [
            season if len(sizes) == rows["size"].nunique() else f"{season} ({listed(sizes)})"
            for season, sizes in lacking
        ]
        if cells:
            yield (
                f"Fewer than {FEWEST_WITH_FOOD} stomachs of {name} held food in {listed(cells)}. There the "
                "diet is taken to be that of fish of the same size over the whole year, or failing those, "
                "of all fish."
            )


def what_would_narrow(sources: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator, how far measured and assumed errors move its total, and what would help.

    `sources` has the `plus_minus_percent` that each source of error alone gives each predator's total.
    """
    for name, rows in sources.dropna(subset="plus_minus_percent").groupby("predator", sort=False):
        by_source = rows.set_index("source")
        about = by_source["plus_minus_percent"].map(_plus_minus)
        text = f"Measured errors alone leave the total for {name} uncertain by {about[MEASURED]}"
        if ASSUMED in about:
            text += f", and assumed ones by {about[ASSUMED]}"
        yield f"{text}. {_best_remedy(by_source)}"


def _best_remedy(by_source: pd.DataFrame) -> str:
    """Return a sentence on which field data would narrow a total most, from its errors indexed by source."""
    spread = by_source["plus_minus_percent"].filter(list(_REMEDIES)).sort_values(ascending=False)
    best, *others = spread.index
    gain = _plus_minus(spread[best])
    if not others:
        return capitalized(f"{_REMEDIES[best]} could remove at most {gain}.")
    stake = f"{gain} is at stake"
    if best == ESTIMATE and by_source.loc[best, "basis"] != "measured":
        stake += ", an assumed error"
    rest = listed(f"{_plus_minus(spread[other])} for {_REMEDIES[other]}" for other in others)
    return f"Of the field data, {_REMEDIES[best]} would help most ({stake}), against {rest}."


def _plus_minus(percent: float) -> str:
    """Return a margin of error as text, as in "±12%" or "under ±1%"."""
    return f"±{number(percent, 2)}%" if percent >= 1 else "under ±1%"


def losses(growth: pd.DataFrame) -> Iterator[str]:
    """Yield sentences on the stanzas that lose weight, that have no end weight, and that last over a year."""
    known = growth.dropna(subset="growth_g")
    lost = growth[growth["growth_g"] < 0].sort_values("growth_g")
    if len(lost):
        amount = mass(-lost["growth_g"].iloc[0] / 1000)
        if len(lost) > 1:
            amount = f"the most, {amount}"
        yield (
            f"Weight is lost in {len(lost):,} of {count(len(known), 'stanza')}: {describe(lost.head(1))} "
            f"loses {amount}."
        )
    elif len(known):
        yield f"No weight is lost over {count(len(known), 'stanza')}."
    if len(known) < len(growth):
        yield f"The end weight of {describe(growth[growth['growth_g'].isna()])} is unknown: the run failed."
    if long := (growth["days"] > MOST_DAYS_OF_A_YEAR).sum():
        yield f"{count(long, 'stanza lasts', 'stanzas last')} over a year."


def weight_trends(trends: pd.DataFrame) -> str:
    """Return a sentence on each cohort's trend in start weight, or on why there are none."""
    if trends.empty:
        return "No cohort has years enough, with weights that differ, for a trend."
    return f"Start weight {trends_in_words(trends, 'cohort')}."


def condition(fits: pd.DataFrame) -> Iterator[str]:
    """Yield, for each predator whose length-weight exponent varies, the years of the highest and lowest."""
    for name, rows in fits.groupby("predator", sort=False):
        b = rows.set_index("year")["b"]
        if b.nunique() > 1:
            yield (
                f"The exponent of {name} was highest in {b.idxmax()} ({b.max():.2f}) and lowest in "
                f"{b.idxmin()} ({b.min():.2f}). Part of that is the chance of which fish were caught."
            )


def lean_years(stages: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence for each cohort that lost weight, with the years in which it did."""
    for name, cohort, years in _years_where(stages, stages["growth_g"] < 0):
        yield f"The {cohort} {name} lost weight in {years}."


def borrowed_weights(stages: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence for each cohort that takes weights from neighbouring years, with the years filled."""
    for name, cohort, years in _years_where(stages, stages["filled"]):
        yield f"Too few {cohort} {name} were aged for {years}: their weights come from neighbouring years."


def _years_where(stages: pd.DataFrame, chosen: pd.Series) -> Iterator[tuple[str, str, str]]:
    """Yield the predator, the cohort and the years in words, for the rows where `chosen` is true."""
    for (name, cohort), years in stages[chosen].groupby(["predator", "cohort"], sort=False)["year"]:
        yield name, cohort, years_in_words(years)
