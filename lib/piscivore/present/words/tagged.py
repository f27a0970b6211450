"""What the intervals between captures say, in sentences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from piscivore.model.stanzas import OK
from piscivore.present.page import Page
from piscivore.present.words.wording import capitalized, count, limits, listed, number
from piscivore.settings.study import Study
from piscivore.study.rules import p_above_one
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
    places_of_sites,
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
_MOST_NAMED = 6
_MOST_PAIRS_OF_SITES = 12
_MOST_PAIRS_OF_SEASONS = 3
_SAME_WEEKS_DAYS = 21
# By chance, a few intervals have limits that lie wholly above a p of 1.
_MOST_SHARE_ABOVE_ONE = 0.1
# A standard deviation below this is shown as 0.000.
_LEAST_SHOWN_SD = 5e-4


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
    sites = captures["site"].nunique()
    if sites < 2:
        return
    water = daily_water(study)
    places = places_of_sites(study, water, captures["site"].dropna().unique())
    places = places[places >= 0]
    if water.places["site"].nunique() > 1 and len(set(places)) < len(places):
        page.assumption(
            "Some sites share a series of temperatures. Where one of them is really warmer or colder than "
            "its logger, that shows as a difference in feeding."
        )
    if water.places["site"].nunique() == 1:
        page.assumption(
            f"One series of temperatures serves all {sites:,} sites. Where a site is really warmer or "
            "colder, that shows as a difference in feeding."
        )


def tell_troubles(page: Page, intervals: pd.DataFrame) -> None:
    """Say how many intervals were left out, and warn of gaps in temperature, freezing and a p above 1."""
    _tell_left_out(page, intervals["status"])
    sound = intervals[intervals["status"] == OK]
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
    above = sound[sound["lower"] > 1]
    if len(above) > _MOST_SHARE_ABOVE_ONE * len(sound):
        which = f"{len(above):,} of {count(len(sound), 'interval')}"
        page.warning(
            f"{p_above_one(which, above['p'].max())} "
            "Check the species, the energy of the prey, and the unit of the weights."
        )


def _tell_left_out(page: Page, status: pd.Series) -> None:
    """Say how many intervals have each flag: as a failure if none is sound or most fits failed, else warn."""
    flagged = status[status != OK].value_counts()
    if flagged.empty:
        return
    reasons = []
    for flag, intervals in flagged.items():
        reason = _FLAGS.get(str(flag), f"the fit ended as {flag!r}")
        reasons.append(f"{intervals:,} where {reason}")
    text = (
        f"Of {count(len(status), 'interval')} between weighings, the means leave out {flagged.sum():,}: "
        f"{listed(reasons)}. The table of intervals gives each one's rows in the captures."
    )
    sound = (status == OK).sum()
    failed_fits = (~status.isin([OK, MOVED, SAME_DAY, NO_TEMPERATURE])).sum()
    if sound == 0 or failed_fits > sound:
        page.failure(text)
    else:
        page.warning(text)


def tell_findings(page: Page, model: GroupModel, means: pd.DataFrame, differences: pd.DataFrame) -> None:
    """Say which sites and seasons differ and by how much, then the mean of all, and what limits them.

    `means` has the mean p of all fish and then of each site and season, and `differences` has a row for
    each pair of sites or seasons.
    """
    if means.empty:
        return
    findings = [*_sites(means, differences), *_seasons(means, differences), _overall(model.rows, means)]
    findings[0] += (
        " Feeding is given as p, the share of the most that a fish could eat at its size and temperature."
    )
    for text in [*findings, *_effects(model.effects())]:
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
    sound = intervals[intervals["status"] == OK]
    samples = sound[sound["tag"].isna()]
    if samples.empty:
        return
    if sound["tag"].notna().any():
        each = []
        for row in samples.itertuples():
            where = "" if row.site == ALL else f" at {row.site}"
            when = f"from {row.start_date:%Y-%m-%d} to {row.end_date:%Y-%m-%d}"
            each.append(f"{_estimate(row.p, row.lower, row.upper)}{where} {when}")
        page.finding(f"Untagged fish, which are in none of those means, fed at p = {_first_few(each)}.")
    page.assumption(
        "Successive samples of untagged fish are taken to be of the same fish. If small ones died, left, "
        "hatched or slipped through the gear, the change in mean weight is not all growth. A sample is one "
        "site's catch within a week, and its p is that of a fish of its mean weight."
    )


def about_fit(model: GroupModel) -> str:
    """Return a paragraph on how much the p of single intervals, and of single fish, scatters about a mean."""
    rows = model.rows
    if rows["tag"].isna().all() or rows["residual"].isna().all():
        return "There are too few intervals of tagged fish to say how they scatter."
    individual_sd = model.fit.individual_sd
    if individual_sd:
        among_fish = f"Fish that were caught more than twice differ from one another by {individual_sd:.3f}"
        if individual_sd < _LEAST_SHOWN_SD:
            among_fish += ", so those that fed well once were no likelier to do so again"
    else:
        among_fish = "Too few fish were caught three times to tell lasting differences between fish from that"
    return (
        f"An interval's p has a standard deviation of {np.median(model.fit.residual_sd):.3f} about its "
        f"mean, and weighing alone would give {rows['p_se'].median():.3f} (medians). {among_fish}. Of the "
        f"intervals, {(rows['residual'].abs() > 3).mean():.1%} lie over three standard deviations out, "
        "where 0.3% would if they were normal."
    )


def _sites(means: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    """Yield how the sites differ in p, over all seasons and then season by season, if there are several."""
    sites = set(means["site"]) - {ALL}
    if len(sites) < 2:
        return
    of_sites = differences[differences["compared"] == "sites"]
    pairs = of_sites.dropna(subset="lower")
    if pairs.empty:
        reason = "too few fish were recaptured" if len(of_sites) else "no two were sampled in the same season"
        yield f"The {len(sites):,} sites cannot be compared: {reason}."
        return
    overall = pairs[pairs["within"] == ALL]
    text = _sites_over_all_seasons(overall)
    if never_compared := sorted(sites - {*overall["first"], *overall["second"]}):
        text += f" No other site was sampled in the same season as {_first_few(never_compared)}."
    yield text
    by_season = pairs[pairs["within"] != ALL]
    if by_season["within"].nunique() > 1:
        yield _sites_by_season(by_season)


def _sites_over_all_seasons(pairs: pd.DataFrame) -> str:
    """Return how many pairs of sites clearly differ, and the widest gap. The widest pair must come first."""
    clear = pairs[pairs["differs"]]
    if clear.empty:
        return (
            "Over the seasons that they share, no two sites clearly differ. "
            f"The widest gap in p is {_gap(pairs.iloc[0])}."
        )
    gap = _gap(clear.iloc[0])
    if len(pairs) == 1:
        return f"Compared in the same seasons, two sites clearly differ. The gap in p is {gap}."
    text = f"Compared in the same seasons, {len(clear):,} of {len(pairs):,} pairs of sites clearly differ"
    if 1 < len(clear) <= _MOST_PAIRS_OF_SITES:
        leads = [
            f"at {site} than at {_first_few(list(lower_sites))}"
            for site, lower_sites in clear.groupby("first", sort=False)["second"]
        ]
        text += f": fish fed harder {'; '.join(leads)}"
    return f"{text}. The widest clear gap in p is {gap}."


def _gap(pair: pd.Series) -> str:
    """Return the difference in p between a pair of sites, with its limits and which site is higher."""
    difference = _estimate(pair["difference"], pair["lower"], pair["upper"])
    return f"{difference}, with {pair['first']} above {pair['second']}"


def _sites_by_season(pairs: pd.DataFrame) -> str:
    """Return the widest clear gap between sites in each season, and the seasons that have none."""
    widest = pairs[pairs["differs"]].drop_duplicates("within")
    gaps = [
        f"{_when(pair.within)}, "
        f"{pair.first} above {pair.second} by {_estimate(pair.difference, pair.lower, pair.upper)}"
        for pair in widest.itertuples()
    ]
    alike = [_when(season) for season in pairs["within"].unique() if season not in set(widest["within"])]
    sentences = []
    if gaps:
        sentences.append(f"Season by season, the widest clear gaps between sites are: {'; '.join(gaps)}.")
    if alike:
        sentences.append(f"No two sites clearly differ {listed(alike)}.")
    return " ".join(sentences)


def _unlike_sampling(rows: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    """Yield warnings if sites that are compared in a season were sampled in other years or weeks of it."""
    middle = rows["start_date"] + (rows["end_date"] - rows["start_date"]) / 2
    cell = [rows["site"], rows["season"]]
    years = middle.dt.year.groupby(cell, observed=True).agg(frozenset).to_dict()
    # Each date is a point on a circle, so that late December lies beside early January.
    on_circle = np.exp(2j * np.pi * middle.dt.day_of_year / 365)
    time_of_year = on_circle.groupby(cell, observed=True).sum().to_dict()

    in_other_years = []
    days_apart = []
    pairs = differences[(differences["compared"] == "sites") & (differences["within"] != ALL)]
    for pair in pairs.itertuples():
        first, second = (pair.first, pair.within), (pair.second, pair.within)
        named = f"{pair.first} and {pair.second} {_when(pair.within)}"
        if years[first].isdisjoint(years[second]):
            in_other_years.append(named)
        angle = abs(np.angle(time_of_year[first] / time_of_year[second]))
        days_apart.append((angle * 365 / (2 * np.pi), named))

    if in_other_years:
        yield (
            f"Some sites were sampled in different years, such as {in_other_years[0]}. A difference between "
            "them may be one between years."
        )
    days, named = max(days_apart, default=(0, ""))
    if days > _SAME_WEEKS_DAYS:
        yield (
            f"Some sites were sampled in different weeks of a season, most of all {named}, about {days:.0f} "
            "days apart. Part of a difference between them may be one of timing."
        )


def _seasons(means: pd.DataFrame, differences: pd.DataFrame) -> Iterator[str]:
    """Yield a paragraph with the mean p of each season and which seasons differ, if there are several."""
    seasons = means[(means["site"] == ALL) & ~means["season"].isin([ALL, SEVERAL])]
    if len(seasons) < 2:
        return
    each = (
        f"{_estimate(row.p, row.lower, row.upper)} in {row.season}"
        for row in seasons.sort_values("p", ascending=False).itertuples()
    )
    pairs = differences[differences["compared"] == "seasons"].dropna(subset="lower")
    yield f"By season, p was {listed(each)}. {_seasons_compared(pairs)}"


def _seasons_compared(pairs: pd.DataFrame) -> str:
    """Return the first pair of seasons that clearly differ in words, and the pairs that do not."""
    if pairs.empty:
        return "Too few fish were followed in two seasons at one site to compare the seasons."
    clear, unclear = pairs[pairs["differs"]], pairs[~pairs["differs"]]
    if clear.empty:
        return "No two seasons at the same site clearly differ."
    top = clear.iloc[0]
    text = (
        f"At the same sites, {top['first']} was clearly above {top['second']}, by "
        f"{_estimate(top['difference'], top['lower'], top['upper'])}."
    )
    if unclear.empty:
        return text
    if len(unclear) <= _MOST_PAIRS_OF_SEASONS:
        alike = ", or ".join(f"{pair.first} and {pair.second}" for pair in unclear.itertuples())
    else:
        alike = f"{len(unclear)} of the {len(pairs)} pairs of seasons"
    return f"{text} No clear difference was found between {alike}."


def _overall(rows: pd.DataFrame, means: pd.DataFrame) -> str:
    """Return a paragraph on the intervals in `rows`: their mean p (the first of `means`) and their ration."""
    mean = means.iloc[0]
    fish = "tagged fish" if rows["tag"].notna().any() else "untagged fish"
    if pd.notna(mean["lower"]):
        caveat = (
            "Brackets hold 95% limits, which cover the fish sampled and not errors in the model or its "
            "inputs."
        )
    else:
        caveat = "The fish are too few to give limits."
    return (
        f"Over {count(mean['intervals'], 'interval')} between weighings of "
        f"{count(mean['fish'], fish, fish)}, from {rows['start_date'].min():%B %Y} to "
        f"{rows['end_date'].max():%B %Y}, the mean p was "
        f"{_estimate(mean['p'], mean['lower'], mean['upper'])}. In the median interval a fish ate "
        f"{number(rows['ration_percent'].median(), 2)}% of its weight a day. {caveat}"
    )


def _effects(effects: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence for each covariate whose effect on p could be estimated."""
    for row in effects.dropna(subset="change_in_p").itertuples():
        doubt = "" if row.lower * row.upper > 0 else ", which may be no change"
        yield (
            f"{capitalized(row.covariate.replace('_', ' '))}: within a site and a season, {row.per} goes "
            f"with a change in p of {_estimate(row.change_in_p, row.lower, row.upper)}{doubt}."
        )


def _when(season: str) -> str:
    """Return words such as "in spring", or "over several seasons" for intervals that span them."""
    return "over several seasons" if season == SEVERAL else f"in {season}"


def _estimate(value: float, lower: float, upper: float) -> str:
    """Return a value with any limits, as in "0.42 (0.38 to 0.46)", in enough decimals to tell them apart."""
    if np.isnan(lower):
        return f"{value:.2f}"
    half_margin = max(upper - value, 1e-9) / 2
    decimals = int(np.clip(np.ceil(-np.log10(half_margin)), 2, 8))
    # Adding 0 turns -0 into 0.
    value, lower, upper = (round(figure, decimals) + 0.0 for figure in (value, lower, upper))
    style = f".{decimals}f"
    return f"{value:{style}} ({limits(lower, upper, style)})"


def _first_few(names: list[str]) -> str:
    """Return the names as a list in words; of eight or more, the first six and how many more there are."""
    more = len(names) - _MOST_NAMED
    if more > 1:
        return listed([*names[:_MOST_NAMED], f"{more:,} more"])
    return listed(names)
