"""What the intervals between captures say, in sentences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.model.stanzas import OK
from piscivore.present.page import Page
from piscivore.present.words.wording import capitalized, count, listed, number
from piscivore.settings.study import Study
from piscivore.study.tagged.groups import GroupModel
from piscivore.study.tagged.intervals import (
    ALL,
    IMPOSSIBLE_GAIN,
    IMPOSSIBLE_LOSS,
    MOVED,
    NO_TEMPERATURE,
    SAME_DAY,
    SEVERAL,
    daily_water,
    scale_precision_g,
    settings_of,
)

_FLAGS = {
    MOVED: "the fish moved to another site",
    SAME_DAY: "both weighings were on one day",
    IMPOSSIBLE_GAIN: "the gain is more than feeding can explain",
    IMPOSSIBLE_LOSS: "the loss is more than fasting can explain",
    NO_TEMPERATURE: "temperatures are lacking",
}
_MOST_NAMED, _SAME_WEEKS_DAYS = 6, 21


def tell_captures(page: Page, study: Study, captures: pd.DataFrame) -> None:
    """Say how many rows could not be used, and what is assumed of the weights and the temperatures."""
    tagged = settings_of(study)
    skipped = captures["use"].value_counts().filter(like="skipped: ")
    if len(skipped):
        reasons = "; ".join(f"{str(use).removeprefix('skipped: ')}, {n:,}" for use, n in skipped.items())
        page.assumption(
            f"Of {count(len(captures), 'row')} of captures, {skipped.sum():,} could not be used ({reasons})."
        )
    if (captures["weight_g"].notna() & ~captures["from_length"]).any():
        page.assumption(
            f"A weighing is taken to have an error of {scale_precision_g(tagged):.3g} g from the scale, and "
            f"of {tagged.weighing_error_percent:g}% from water on the fish and food in it."
        )
    if from_length := captures["from_length"].sum():
        page.assumption(f"{count(from_length, 'weight')} came from lengths, and count as less precise.")
    if (sites := captures["site"].nunique()) > 1 and daily_water(study).places["site"].nunique() == 1:
        page.assumption(
            f"One series of temperatures serves all {sites:,} sites. Where a site is really warmer or "
            "colder, that shows as a difference in feeding."
        )


def tell_troubles(page: Page, intervals: pd.DataFrame) -> None:
    """Count the flagged intervals. It is a failure only where most of those that could be fitted were not."""
    status, sound = intervals["status"], intervals[intervals["status"] == OK]
    if len(flagged := status[status != OK].value_counts()):
        reasons = (
            f"{n:,} where {_FLAGS.get(str(flag), f'the fit ended as {flag!r}')}"
            for flag, n in flagged.items()
        )
        unfitted = (~status.isin([OK, MOVED, SAME_DAY, NO_TEMPERATURE])).sum()
        (page.failure if sound.empty or unfitted > len(sound) else page.warning)(
            f"Of {count(len(status), 'interval')} between weighings, the means leave out {flagged.sum():,}: "
            f"{listed(reasons)}. The table of intervals gives each one's rows in the captures."
        )
    if gaps := (sound["gap_days"] > 0).sum():
        page.warning(
            f"In {count(gaps, 'interval')}, up to {count(int(sound['gap_days'].max()), 'day')} fall in a "
            "long gap in the temperatures, which was bridged by a straight line."
        )
    if floored := (sound["floored_days"] > 0).sum():
        page.assumption(
            f"The water was near freezing on {count(int(sound['floored_days'].sum()), 'fish-day')} in "
            f"{count(floored, 'interval')}. The model's equations for waste fail there, and were held at "
            "their value for slightly warmer water (the setting temperature.waste_floor_c)."
        )
    if (above := (sound["lower"] > 1).sum()) > 0.1 * len(sound):
        page.warning(
            f"In {above:,} of {count(len(sound), 'interval')} the fish grew faster than the model allows on "
            "all that they can eat. Check the species, the energy of the prey, and the unit of the weights."
        )


def tell_findings(page: Page, model: GroupModel, means: pd.DataFrame, differences: pd.DataFrame) -> None:
    """Say which sites and seasons differ and by how much, then the mean of all, and what limits them."""
    if means.empty:
        return
    parts = [*_sites(means, differences), *_seasons(means, differences), _overall(model.rows, means)]
    meaning = (
        " Feeding is given as p, the share of the most that a fish could eat at its size and temperature."
    )
    for text in [parts[0] + meaning, *parts[1:], *_effects(model.effects())]:
        page.finding(text)
    if model.rows["tag"].notna().any():
        page.assumption(
            "Only fish that survived and stayed are recaptured. If those that fed poorly were likelier to "
            "die or leave, the population fed less than these did."
        )
    if model.lacking:
        page.warning(
            f"The means also leave out {count(model.lacking, 'interval')} with no value for a covariate."
        )
    for name in model.effects().query("change_in_p.isna()")["covariate"].unique():
        page.warning(
            f"The effect of {name} cannot be estimated: it needs tagged fish that differ in it within a site "
            "and a season, in a way that no other covariate does."
        )
    for text in _unlike_sampling(model.rows, differences):
        page.warning(text)


def tell_untagged(page: Page, intervals: pd.DataFrame) -> None:
    """Give p between samples of untagged fish, if there are any, and what it rests on."""
    samples = intervals[intervals["tag"].isna() & (intervals["status"] == OK)]
    if samples.empty:
        return
    if (intervals["tag"].notna() & (intervals["status"] == OK)).any():
        each = [
            f"{_limits(one.p, one.lower, one.upper)}{f' at {one.site}' * (one.site != ALL)} from "
            f"{one.start_date:%Y-%m-%d} to {one.end_date:%Y-%m-%d}"
            for one in samples.itertuples()
        ]
        page.finding(f"Untagged fish, which are in none of those means, fed at p = {_some(each)}.")
    page.assumption(
        "Successive samples of untagged fish are taken to be of the same fish. If small ones died, left, "
        "hatched or slipped through the gear, the change in mean weight is not all growth. A sample is one "
        "site's catch within a week, and its p is that of a fish of its mean weight."
    )


def about_fit(model: GroupModel) -> str:
    """How much fish and intervals scatter about their means."""
    rows = model.rows
    if rows["tag"].isna().all() or rows["residual"].isna().all():
        return "There are too few intervals of tagged fish to say how they scatter."
    among = (
        f"Fish that were caught more than twice differ from one another by {model.fit.individual_sd:.3f}"
        + (", so those that fed well once were no likelier to do so again" * (model.fit.individual_sd < 5e-4))
        if model.fit.individual_sd
        else "Too few fish were caught three times to tell lasting differences between fish from that"
    )
    return (
        f"An interval's p has a standard deviation of {np.median(model.fit.residual_sd):.3f} about its "
        f"mean, and weighing alone would give {rows['p_se'].median():.3f} (medians). {among}. Of the "
        f"intervals, {(rows['residual'].abs() > 3).mean():.1%} lie over three standard deviations out, "
        "where 0.3% would if they were normal."
    )


def _sites(means: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    sites = set(means["site"]) - {ALL}
    pairs = differences[differences["compared"] == "sites"].dropna(subset="lower")
    overall, within = pairs[pairs["within"] == ALL], pairs[pairs["within"] != ALL]
    if len(sites) < 2:
        return
    if pairs.empty:
        shared = (differences["compared"] == "sites").any()
        reason = "too few fish were recaptured" if shared else "no two were sampled in the same season"
        yield f"The {len(sites):,} sites cannot be compared: {reason}."
        return
    clear = overall[overall["differs"]]
    top = (clear if len(clear) else overall).iloc[0]
    gap = (
        f"{_limits(top['difference'], top['lower'], top['upper'])}, with {top['first']} above {top['second']}"
    )
    if len(clear):
        led = clear.groupby("first", sort=False)["second"].agg(lambda names: _some(list(names)))
        which = f": fish fed harder {'; '.join(f'at {one} than at {rest}' for one, rest in led.items())}"
        text = (
            f"Compared in the same seasons, two sites clearly differ. The gap in p is {gap}."
            if len(overall) == 1
            else f"Compared in the same seasons, {len(clear):,} of {len(overall):,} pairs of sites clearly "
            f"differ{which * (1 < len(clear) <= 2 * _MOST_NAMED)}. The widest clear gap in p is {gap}."
        )
    else:
        text = f"Over the seasons that they share, no two sites clearly differ. The widest gap in p is {gap}."
    if apart := sorted(sites - {*overall["first"], *overall["second"]}):
        text += f" No other site was sampled in the same season as {_some(apart)}."
    yield text
    if within["within"].nunique() > 1:
        widest = within[within["differs"]].drop_duplicates("within")
        parts = [
            f"{_when(one.within)}, "
            f"{one.first} above {one.second} by {_limits(one.difference, one.lower, one.upper)}"
            for one in widest.itertuples()
        ]
        text = f"Season by season, the widest clear gaps between sites are: {'; '.join(parts)}." * bool(parts)
        alike = [_when(name) for name in within["within"].unique() if name not in set(widest["within"])]
        yield f"{text} {f'No two sites clearly differ {listed(alike)}.' * bool(alike)}".strip()


def _unlike_sampling(rows: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    """Sites that share a season's name may still have been sampled in other years, or other weeks of it."""
    middle = rows["start_date"] + (rows["end_date"] - rows["start_date"]) / 2
    cell = [rows["site"], rows["season"]]
    years = middle.dt.year.groupby(cell, observed=True).agg(frozenset).to_dict()
    turn = np.exp(2j * np.pi * middle.dt.day_of_year / 365).groupby(cell, observed=True).sum().to_dict()
    other_years, other_weeks = [], []
    for pair in differences[
        (differences["compared"] == "sites") & (differences["within"] != ALL)
    ].itertuples():
        first, second = (pair.first, pair.within), (pair.second, pair.within)
        named = f"{pair.first} and {pair.second} {_when(pair.within)}"
        other_years += [named] * years[first].isdisjoint(years[second])
        other_weeks.append((abs(np.angle(turn[first] / turn[second])) * 365 / (2 * np.pi), named))
    if other_years:
        yield (
            f"Some sites were sampled in different years, such as {other_years[0]}. A difference between "
            "them may be one between years."
        )
    days, named = max(other_weeks, default=(0, ""))
    if days > _SAME_WEEKS_DAYS:
        yield (
            f"Some sites were sampled in different weeks of a season, most of all {named}, about {days:.0f} "
            "days apart. Part of a difference between them may be one of timing."
        )


def _seasons(means: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    seasons = means[(means["site"] == ALL) & ~means["season"].isin([ALL, SEVERAL])]
    pairs = differences[differences["compared"] == "seasons"].dropna(subset="lower")
    if len(seasons) < 2:
        return
    each = (
        f"{_limits(one.p, one.lower, one.upper)} in {one.season}"
        for one in seasons.sort_values("p", ascending=False).itertuples()
    )
    text = f"By season, p was {listed(each)}. "
    clear, unclear = pairs[pairs["differs"]], pairs[~pairs["differs"]]
    if pairs.empty:
        yield text + "Too few fish were followed in two seasons at one site to compare the seasons."
    elif clear.empty:
        yield text + "No two seasons at the same site clearly differ."
    else:
        top = clear.iloc[0]
        alike = ", or ".join(f"{one.first} and {one.second}" for one in unclear.itertuples())
        alike = alike if len(unclear) <= 3 else f"{len(unclear)} of the {len(pairs)} pairs of seasons"
        yield (
            f"{text}At the same sites, {top['first']} was clearly above {top['second']}, by "
            f"{_limits(top['difference'], top['lower'], top['upper'])}."
            + f" No clear difference was found between {alike}."
            * bool(len(unclear))
        )


def _overall(rows: pd.DataFrame, means: pd.DataFrame) -> str:
    every = means.iloc[0]
    kind = "tagged" if rows["tag"].notna().any() else "untagged"
    return (
        f"Over {count(every['intervals'], 'interval')} between weighings of "
        f"{count(every['fish'], f'{kind} fish', f'{kind} fish')}, from {rows['start_date'].min():%B %Y} to "
        f"{rows['end_date'].max():%B %Y}, the mean p was "
        f"{_limits(every['p'], every['lower'], every['upper'])}. In the median interval a fish ate "
        f"{number(rows['ration_percent'].median(), 2)}% of its weight a day. "
        + (
            "Brackets hold 95% limits, "
            "which cover the fish sampled and not errors in the model or its inputs."
            if pd.notna(every["lower"])
            else "The fish are too few to give limits."
        )
    )


def _effects(effects: pd.DataFrame) -> Iterator[str]:
    for one in effects.dropna(subset="change_in_p").itertuples():
        doubt = "" if one.lower * one.upper > 0 else ", which may be no change"
        yield (
            f"{capitalized(one.covariate.replace('_', ' '))}: within a site and a season, {one.per} goes "
            f"with a change in p of {_limits(one.change_in_p, one.lower, one.upper)}{doubt}."
        )


def _when(season: str) -> str:
    return "over several seasons" if season == SEVERAL else f"in {season}"


def _limits(value: float, lower: float, upper: float) -> str:
    """With enough decimals to tell the limits from the value."""
    if np.isnan(lower):
        return f"{value:.2f}"
    decimals = int(np.clip(np.ceil(-np.log10(max(upper - value, 1e-9) / 2)), 2, 8))
    value, lower, upper = (round(one, decimals) + 0.0 for one in (value, lower, upper))
    return f"{value:.{decimals}f} ({lower:.{decimals}f} to {upper:.{decimals}f})"


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], f"{more:,} more"] if more > 1 else names)
