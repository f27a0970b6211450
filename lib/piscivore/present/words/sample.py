"""Sentences on the model's inputs: the water, the sampled fish and their growth, and the stomachs."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import linear_trends
from piscivore.present.words.population import years_in_words
from piscivore.present.words.predators import between, mass, trends_in_words
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.study import Study
from piscivore.study.predators.feeding import Schedule
from piscivore.study.predators.selection import describe
from piscivore.study.predators.stomachs import FEWEST_WITH_FOOD
from piscivore.study.uncertainty.mean_year import ASSUMED, ESTIMATE, MEASURED


def source(study: Study, water: pd.DataFrame, readings: pd.DataFrame) -> str:
    """Where the temperature of the simulated days came from."""
    assert study.temperature
    if curve := study.temperature.curve:
        return (
            f"The water follows a given curve, with a mean of {curve.mean_c:g} °C, a cosine of "
            f"{curve.cos_c:g} °C and a sine of {curve.sin_c:g} °C."
        )
    how = "a cosine for each year" if study.temperature.method == "cosine" else "straight lines between them"
    return f"Readings cover {len(readings):,} of {count(len(water), 'simulated day')}. The model uses {how}."


def cosine_fit(fits: pd.DataFrame) -> Iterator[str]:
    """How well the yearly cosines fit, if there are any."""
    if len(fits) and fits["r_squared"].notna().any():
        explained = between(f"{fits['r_squared'].min():.0%}", f"{fits['r_squared'].max():.0%}")
        yield (
            f"The cosine explains {explained} of a year's variance, and misses a typical reading by "
            f"{fits['rmse_c'].median():.1f} °C."
        )


def lived_in(days: pd.DataFrame) -> Iterator[str]:
    """The range of the daily temperatures, and their trend over the cohorts and days that all years have."""
    coldest, warmest = (f"{value:.1f}" for value in days["temperature_c"].agg(["min", "max"]))
    yield f"The fish lived at {between(coldest, warmest)} °C."
    for name, rows in days.dropna(subset="year").groupby("predator", sort=False):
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
                f"{change_c:+.2f} °C a decade, 95% limits {lower_c:+.2f} to {upper_c:+.2f})."
            )


def freezing(schedule: Schedule) -> Iterator[str]:
    """The days on which the floor under the waste terms applies."""
    floored = schedule.stanzas().floored()
    if floored.any():
        yield (
            f"The water is below {schedule.waste_floor_c:g} °C on {floored.sum():,} of the "
            f"{schedule.running.sum():,} days simulated, counting each cohort's. The species' equations for "
            "waste fail near freezing, so on those days waste is worked out at that temperature "
            "(temperature.waste_floor_c). Feeding and metabolism use the water's own."
        )


def too_warm(profiles: pd.DataFrame) -> Iterator[str]:
    """How often the profiles keep each cohort from its optimum."""
    for name, rows in profiles.groupby("predator", sort=False):
        warm = (rows["temperature_c"] > rows["optimum_c"] + 1).groupby(rows["cohort"], sort=False).mean()
        shares = listed(f"{share:.0%} for {cohort}" for cohort, share in warm.items())
        yield f"The share of profiles that keep {name} more than 1 °C above their optimum is {shares}."


_REMEDIES = {
    "sample of fish": "more aged fish",
    "sample of stomachs": "more stomachs",
    ESTIMATE: "a better estimate of the number of fish",
}


def _which(row: pd.Series) -> str:
    return "".join(f" ({row[name]})" for name in ("sex", "year") if pd.notna(row[name]))


def growth(fits: pd.DataFrame, sizes: pd.DataFrame) -> Iterator[str]:
    """The fish behind each predator's curves, and the sizes that they give."""
    for name, its in fits.groupby("predator", sort=False):
        by_age = sizes[sizes["predator"] == name].groupby("age")["length_mm"].mean()
        yield (
            f"Of {its['fish'].sum():,} {name} measured, {its['aged'].sum():,} were aged. By the fitted "
            f"growth, they go from {by_age.iloc[0]:,.0f} mm at age {by_age.index[0]} to "
            f"{by_age.iloc[-1]:,.0f} mm at age {by_age.index[-1]}."
        )


def pooling(study: Study, names: list[str]) -> Iterator[str]:
    """What one curve takes for granted."""
    for name in names:
        sizes = study.predators[name].weight_at_age
        assert sizes and sizes.fish
        fish = sizes.fish.read()
        kinds = {"sex": "sexes", "year": f"{fish['year'].nunique()} years"}
        pooled = [
            words for one, words in kinds.items() if fish[one].nunique() > 1 and one not in sizes.separate
        ]
        yield (
            f"The sample of {name} is taken to hold each age as the water does, and each age to grow in a "
            "year to the size of the next. Nets that miss small or large fish would bias both."
            + f" Its {listed(pooled)} are pooled (see weight_at_age.separate)."
            * bool(pooled)
        )


def catch_curves(study: Study, fits: pd.DataFrame) -> Iterator[str]:
    """The mortality by each catch curve, and whether the study uses it."""
    for _, row in fits.dropna(subset="survival").iterrows():
        used = study.predators[row["predator"]].abundance.catch_curve_from_age is not None
        yield (
            f"By the ages caught from {row['first_age']} on, "
            f"{1 - row['survival']:.0%} of {row['predator']}{_which(row)} die in a year. "
            + (
                "That is used for all ages, and holds only if every year class began about equally strong."
                if used
                else "The results do not use that figure."
            )
        )


def stomachs(diets: pd.DataFrame) -> Iterator[str]:
    """The stomachs behind each predator's diet."""
    for name, its in diets.drop_duplicates(["predator", "season", "size"]).groupby("predator", sort=False):
        yield (
            f"The diet of {name} comes from {its['stomachs'].sum():,} stomachs, "
            f"of which {its['empty'].sum():,} were empty."
        )


def borrowed_diets(diets: pd.DataFrame) -> Iterator[str]:
    """The seasons and sizes that have no diet of their own."""
    for name, its in diets.drop_duplicates(["predator", "season", "size"]).groupby("predator", sort=False):
        if its["season"].nunique() == 1:
            yield f"The stomachs of {name} are not split by season, so one diet is taken to hold all year."
        lacking = its[its["used"] > its["stomachs"]].groupby("season", sort=False)["size"]
        cells = [
            season if len(sizes) == its["size"].nunique() else f"{season} ({listed(sizes)})"
            for season, sizes in lacking
        ]
        if cells:
            yield (
                f"Fewer than {FEWEST_WITH_FOOD} stomachs of {name} held food in {listed(cells)}. There the "
                "diet is taken to be that of fish of the same size over the whole year, or failing those, "
                "of all fish."
            )


def what_would_narrow(sources: pd.DataFrame) -> Iterator[str]:
    """How far the measured and the assumed errors each move the total, and which data would help most."""
    for name, its in sources.dropna(subset="plus_minus_percent").groupby("predator", sort=False):
        spread = its.set_index("source")["plus_minus_percent"]
        about = spread.map(lambda percent: f"±{number(percent, 2)}%" if percent >= 1 else "under ±1%")
        text = f"Measured errors alone leave the total for {name} uncertain by {about[MEASURED]}"
        text += f", and assumed ones by {about[ASSUMED]}. " if ASSUMED in about else ". "
        best, *others = spread.filter(list(_REMEDIES)).sort_values(ascending=False).index
        guessed = ", an assumed error" * (
            best == ESTIMATE and its.set_index("source").loc[best, "basis"] != "measured"
        )
        rest = listed(f"{about[one]} for {_REMEDIES[one]}" for one in others)
        if others:
            text += (
                "Of the field data, "
                f"{_REMEDIES[best]} would help most ({about[best]} is at stake{guessed}), against {rest}."
            )
        else:
            text += capitalized(f"{_REMEDIES[best]} could remove at most {about[best]}.")
        yield text


def losses(growth: pd.DataFrame) -> Iterator[str]:
    """Which stanzas lose weight, which have no end weight, and which last over a year."""
    known, lost = growth.dropna(subset="growth_g"), growth[growth["growth_g"] < 0].sort_values("growth_g")
    if len(lost):
        yield (
            f"Weight is lost in {len(lost):,} of {count(len(known), 'stanza')}: {describe(lost.head(1))} "
            f"loses {'the most, ' * (len(lost) > 1)}{mass(-lost['growth_g'].iloc[0])}."
        )
    elif len(known):
        yield f"No weight is lost over {count(len(known), 'stanza')}."
    if len(known) < len(growth):
        yield f"The end weight of {describe(growth[growth['growth_g'].isna()])} is unknown: the run failed."
    if long := (growth["days"] > 366).sum():
        yield f"{count(long, 'stanza lasts', 'stanzas last')} over a year."


def weight_trends(trends: pd.DataFrame) -> str:
    """The trends in start weight, or why there are none."""
    if trends.empty:
        return "No cohort has years enough, with weights that differ, for a trend."
    return f"Start weight {trends_in_words(trends, 'cohort')}."


def condition(fits: pd.DataFrame) -> Iterator[str]:
    """The years of the highest and lowest exponent of each predator's length-weight fit."""
    for name, rows in fits.groupby("predator", sort=False):
        b = rows.set_index("year")["b"]
        if b.nunique() > 1:
            yield (
                f"The exponent of {name} was highest in {b.idxmax()} ({b.max():.2f}) and lowest in "
                f"{b.idxmin()} ({b.min():.2f}). Part of that is the chance of which fish were caught."
            )


def lean_years(stages: pd.DataFrame) -> Iterator[str]:
    """The years in which each stage lost weight."""
    for name, cohort, years in _years_where(stages, stages["growth_g"] < 0):
        yield f"The {cohort} {name} lost weight in {years}."


def borrowed_weights(stages: pd.DataFrame) -> Iterator[str]:
    """The years in which a stage's weights stand in for its own."""
    for name, cohort, years in _years_where(stages, stages["filled"]):
        yield f"Too few {cohort} {name} were aged for {years}: their weights come from neighbouring years."


def _years_where(stages: pd.DataFrame, chosen: pd.Series) -> Iterator[tuple[str, str, str]]:
    for (name, cohort), years in stages[chosen].groupby(["predator", "cohort"], sort=False)["year"]:
        yield name, cohort, years_in_words(years)
