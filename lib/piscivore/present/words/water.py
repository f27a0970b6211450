"""Sentences on the temperature of the water, and of the fish in it."""

from collections.abc import Iterator

import pandas as pd

from piscivore.model.trends import linear_trends
from piscivore.present.words.predators import between
from piscivore.present.words.wording import count, listed
from piscivore.settings.study import Study
from piscivore.study.predators.schedule import Schedule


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
