"""From captures to intervals between two weighings, each fitted as a stanza."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from piscivore.files.checked_tables import Column, Table
from piscivore.files.checked_tables.meaning import find_unit
from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.text import header_key, is_missing_name, quoted, tidy_name
from piscivore.model import stanzas as status
from piscivore.model.budget import simulate
from piscivore.model.fitting import fit_p
from piscivore.model.growth import weight_from_length
from piscivore.model.stanzas import OK, Stanzas, block_size
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.section import MonthDay
from piscivore.settings.study import Study
from piscivore.settings.tagged import CAPTURES, Tagged
from piscivore.study.calendar import as_dates, day_of_typical_year
from piscivore.study.fish_and_food import FishAndFood, fish_and_food
from piscivore.study.length_weight import require_fit, too_few_weighed
from piscivore.study.site_temperatures import site_readings
from piscivore.study.tagged.year_classes import are_renewed, sizes_of_samples
from piscivore.study.temperature_series import SiteTemperatures, as_study_asks, held_above_freezing, offset_c

ALL, SEVERAL = "all", "several"
MOVED, SAME_DAY = "moved", "same day"
MIXED_AGES, RENEWED = "several year classes", "different year classes"
# Whose temperatures a fish that moved is given.
ONE_SERIES, BOTH_SITES, FIRST_SITE = "one series", "both sites", "first site"
PAIRED, SAMPLED = "in an interval of a tagged fish", "in a sample of untagged fish"
BUILT_IN_COVARIATES = ("size", "temperature")
NO_TAG = (
    *("none", "no tag", "notag", "not tagged", "untagged", "unmarked", "nt", "lost", "shed", "unknown"),
    *("no", "-", "--", "?", "-9", "-99", "-999", "-9999"),
)
_CODE_ROWS_A_DAY = 3
_CODE_WEIGHT_RATIO = 1.25
_SAMPLE_DAYS = 7
_LEAST_SAMPLE = 3
_GIVEN_CURVE_ERROR = 0.1
_MOST_SPECIES_NAMED = 8
NO_TEMPERATURE, IMPOSSIBLE_GAIN, IMPOSSIBLE_LOSS = "no temperature", "impossible gain", "impossible loss"
_IMPOSSIBLE = {status.TOO_HIGH: IMPOSSIBLE_GAIN, status.TOO_LOW: IMPOSSIBLE_LOSS}
_MOST_TIMES_THE_SHORTEST, _FEWEST_IN_A_BLOCK = 1.5, 500
_NUDGE = 1e-5
_FITTED = ["p", "p_se", "consumption_g", "ration_percent", "temperature_c", "gap_days", "floored_days", "df"]
_LEADING = ["tag", "site", "season", "start_date", "end_date", "days", "start_weight_g", "end_weight_g"]
_LEADING += ["p", "lower", "upper", "p_se", "consumption_g", "ration_percent", "growth_g_day", "status"]


def settings_of(study: Study) -> Tagged:
    """Return the study's section `tagged`. Raises InputError if it has none."""
    if study.tagged is None:
        what = "This analysis needs captures, and the study has none."
        raise InputError(Problem(study.label, "", what, "Add a tagged section."))
    return study.tagged


def covariate_names(study: Study) -> list[str]:
    """Return the covariates that the study asks for, each once, spelt as the keys of column headings are."""
    return list(dict.fromkeys(map(header_key, settings_of(study).covariates)))


def compared_names(study: Study) -> list[str]:
    """Return the columns that the study compares by, each once, spelt as the keys of column headings are.

    The captures and the intervals have each as text, in a column `by_NAME`.
    """
    return list(dict.fromkeys(map(header_key, settings_of(study).compare_by)))


def read_captures(study: Study) -> pd.DataFrame:
    """Return every row of the captures, with its weight, that weight's standard error, and its `use`.

    Where no tagged fish was weighed twice, all count as untagged.
    """
    tagged = settings_of(study)
    rows = tagged.captures.read()
    row_numbers = rows.index
    rows = rows.reset_index(drop=True)  # a mark and its recapture may share a row of the file
    species = rows["species"].dropna().unique()
    if len(species) > 1:
        listed = ", ".join(species[:_MOST_SPECIES_NAMED])
        if len(species) > _MOST_SPECIES_NAMED:
            listed += ", ..."
        what = f"It holds {len(species)} species: {listed}."
        fix = f"Choose the rows of {tagged.species} with the table's setting `where: {{species: NAME}}`."
        raise InputError(Problem(tagged.captures.label, "column species", what, fix))
    rows["tag"] = _one_spelling(without_codes(rows["tag"], rows["date"], rows["weight_g"]))
    repeated = pd.Series(False, rows.index)
    if tagged.captures.second_columns:
        # A row shows its two weighings to be of one fish, tag or no tag. A mark may stand on several rows.
        rows["tag"] = rows["tag"].fillna(pd.Series(row_numbers).map("row {}".format))
        repeated = rows.duplicated(["tag", "date", "weight_g"])
    named = _one_spelling(rows["site"].mask(rows["site"].str.lower() == ALL, "all (a site)"))
    rows["site"] = named if named.notna().any() else ALL
    age = rows["age"].replace({"yoy": "0"}).str.extract(r"(\d{1,3})", expand=False).astype("Int64")
    rows["cohort"] = rows["cohort"].fillna((rows["date"].dt.year - age).astype("str"))
    rows = rows.assign(**_weights(tagged, rows))
    for name in covariate_names(study):
        if name not in BUILT_IN_COVARIATES:
            rows[f"covariate_{name}"] = _covariate(study, tagged.captures, name).array
    for heading in tagged.compare_by:
        rows[f"by_{header_key(heading)}"] = _labels(study, heading).reindex(row_numbers).array

    usable = rows["weight_g"].notna() & rows["date"].notna() & ~repeated
    paired = usable & rows["tag"].notna() & rows["tag"].where(usable).duplicated(keep=False)
    untagged = usable & (rows["tag"].isna() | (not paired.any()))
    rows["stock"] = _stocks(rows[untagged])
    rows["sample"] = _samples(rows[untagged])
    uses = {
        "skipped: no weight": rows["weight_g"].isna(),
        "skipped: no date": rows["date"].isna(),
        "skipped: repeats another row's weighing": repeated,
        PAIRED: paired,
        SAMPLED: rows["sample"].notna(),
        "skipped: untagged, and no two samples to compare": untagged,
    }
    rows["use"] = np.select(list(uses.values()), list(uses), "skipped: weighed only once")
    return rows.set_axis(row_numbers)


def without_codes(tags: pd.Series, dates: pd.Series, sizes: pd.Series) -> pd.Series:
    """Return the captures' tags, blank where a value is a code for "no tag".

    A code is a word such as `none`, or any value that three or more fish of unlike sizes bear on one day.
    """
    tags = tags.mask(tags.str.lower().isin(NO_TAG))
    by_day = sizes.where(sizes > 0).groupby([tags, dates]).agg(["count", "min", "max"])
    crowded = (by_day["count"] >= _CODE_ROWS_A_DAY) & (by_day["max"] > _CODE_WEIGHT_RATIO * by_day["min"])
    return tags.mask(tags.isin(by_day.index[crowded].get_level_values(0)))


def _one_spelling(names: pd.Series) -> pd.Series:
    """Return the names, with those that differ only in case or spacing spelt as the first of them is."""
    return names.groupby(names.map(tidy_name, na_action="ignore")).transform("first").astype("str")


def scale_precision_g(tagged: Tagged) -> float:
    """Return the standard deviation of the scale: the setting, or else the step in which weights are
    written.

    That step is the largest power of ten of the file's unit in which nine weights in ten are whole.
    """
    weight_g = tagged.captures.read()["weight_g"].loc[lambda weight: weight > 0].to_numpy()
    if tagged.scale_precision_g or not len(weight_g):
        return tagged.scale_precision_g or 0.0
    unit = find_unit(tagged.captures.taken()["weight_g"].unit or "g")
    steps = (unit.size if unit else 1) / 10.0 ** np.arange(7)
    counts = weight_g[:, None] / steps
    whole = (np.abs(counts - counts.round()) < 1e-6).mean(axis=0) >= 0.9
    return float(steps[whole][0] if whole.any() else steps[-1])


def _weights(tagged: Tagged, rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the captures' columns `weight_g`, its standard error `error_g`, and `from_length`.

    A size of 0 or less is a code for none. A missing weight comes from the length if the study asks for
    that.
    """
    weight_g, length_mm = (rows[name].where(rows[name] > 0) for name in ("weight_g", "length_mm"))
    error_g = np.hypot(scale_precision_g(tagged), weight_g * tagged.weighing_error_percent / 100)
    from_length = weight_g.isna() & length_mm.notna() & tagged.weights_from_length
    if from_length.any():
        a, b, error = _length_weight(tagged, length_mm, weight_g)
        weight_g = weight_g.mask(from_length, weight_from_length(length_mm, a, b))
        error_g = error_g.mask(from_length, error * weight_g)
    return {"weight_g": weight_g, "error_g": error_g, "from_length": from_length}


def _length_weight(tagged: Tagged, length_mm: pd.Series, weight_g: pd.Series) -> tuple[float, float, float]:
    """Return the length-weight curve's a and b, and the relative error of a weight that is read from it."""
    if tagged.length_weight:
        return tagged.length_weight.a, tagged.length_weight.b, _GIVEN_CURVE_ERROR
    fit = require_fit(length_mm, weight_g, tagged.captures.label, "tagged.length_weight")
    if fit.n == 2:  # the curve passes through both fish, which leaves its error unknown
        raise InputError(too_few_weighed(fit.n, tagged.captures.label, "tagged.length_weight"))
    return fit.a, fit.b, np.log(weight_g / weight_from_length(length_mm, fit.a, fit.b)).std(ddof=2)


def _covariate(study: Study, captures: Table, name: str) -> pd.Series:
    """Return the captures' column `name` as numbers, or as names if none of its values starts with a
    digit.
    """
    if name in captures.taken():
        return captures.read()[name]
    if name not in map(header_key, captures.header()):
        fix = did_you_mean(name, [*captures.header(), *BUILT_IN_COVARIATES])
        what = f"'{name}' is not a column of {captures.label}."
        raise InputError(Problem(*study.locate("tagged", "covariates"), what, fix))

    def read(column: Column) -> pd.Series:
        """Return the covariate, with the captures read as if they had this further column."""
        return captures.holding(replace(CAPTURES, columns=(*CAPTURES.columns, column))).read()[name]

    names = read(Column(name, "name", "", required=False))
    return read(Column(name, "number", "", required=False)) if names.str.match(r"-?\.?\d").any() else names


def _labels(study: Study, heading: str) -> pd.Series:
    """Return the captures' column under this heading as text, by row number. Raises InputError if none."""
    captures = settings_of(study).captures
    cells = captures.cells()
    headings = {name: taken.heading for name, taken in captures.taken().items() if taken.heading in cells}
    headings |= {header_key(written): written for written in cells}
    if header_key(heading) not in headings:
        what = f"{quoted(heading)} is not a column of {captures.label}."
        fix = f"Its headings are {', '.join(map(quoted, cells))}."
        raise InputError(Problem(*study.locate("tagged", "compare_by"), what, fix))
    text = cells[headings[header_key(heading)]]
    return _one_spelling(text.mask(text.map(is_missing_name)))


def _stocks(fish: pd.DataFrame) -> pd.Series:
    """Return the number of each untagged fish's stock: the fish of one site, cohort and compared group.

    A compared column whose values follow one another in time, as years do, does not split a stock.
    """
    splitting = ["site", "cohort"]
    for column in fish.filter(regex="^by_"):
        spans = fish.groupby(column)["date"].agg(["min", "max"]).sort_values("min")
        if (spans["min"] <= spans["max"].cummax().shift()).any():
            splitting.append(str(column))
    return fish.groupby(splitting, dropna=False).ngroup()


def _samples(fish: pd.DataFrame) -> pd.Series:
    """Return the number of each fish's sample, which is the catch of one stock within a week.

    It is NaN where the sample is too small, or has no other of its stock to be compared with.
    """
    first_date = fish["date"].copy()
    series = fish["stock"]
    for _, dates in fish["date"].groupby(series):
        opened = {}
        first = dates.min()
        for date in sorted(set(dates)):
            if (date - first).days >= _SAMPLE_DAYS:
                first = date
            opened[date] = first
        first_date[dates.index] = dates.map(opened)
    sample = fish.groupby([series, first_date]).ngroup()
    sample = sample.where(sample.groupby(sample).transform("size") >= _LEAST_SAMPLE)
    return sample.where(sample.groupby(series).transform("nunique") > 1).astype(float)


def pair_captures(study: Study, captures: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each two successive weighings of a fish, or successive samples of untagged fish.

    A sample has no tag, and its weight is the mean. `days` runs up to the second weighing's day, so the
    day that two intervals share counts once. `status` flags two weighings on one day, samples that are not
    of one year class, and fish that moved, unless the study uses them.
    """
    weighings = _weighings(captures)
    follows = weighings["series"].diff() == 0
    start = weighings[follows.shift(-1, fill_value=False)].reset_index(drop=True)
    end = weighings[follows].reset_index(drop=True)
    pairs = start[["tag", "cohort"]].assign(site=start["site"].fillna(end["site"]).fillna("no site"))
    pairs["end_site"] = end["site"].fillna(pairs["site"])
    for name in ("date", "weight_g", "error_g", "fish", "row"):
        pairs[f"start_{name}"], pairs[f"end_{name}"] = start[name], end[name]
    pairs["days"] = (end["date"] - start["date"]).dt.days
    pairs["season"] = _seasons(settings_of(study).seasons, pairs)
    flags = {
        SAME_DAY: pairs["days"] == 0,
        MOVED: (pairs["site"] != pairs["end_site"]) & (not settings_of(study).use_moved_fish),
        MIXED_AGES: start["is_mixed"] | end["is_mixed"],
        RENEWED: are_renewed(start, end),
    }
    pairs["status"] = np.select(list(flags.values()), list(flags), OK)
    return pairs.join(start.filter(regex="^(covariate|by)_"))


def _weighings(captures: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each weighing of a tagged fish and each sample's mean, in order of `series` and date.

    A series is one tagged fish, or the samples of one stock. `fish` counts the fish weighed.
    """
    fish = captures[captures["use"] == PAIRED].reset_index().assign(fish=1)
    sampled = captures[captures["use"] == SAMPLED].reset_index().groupby("sample")
    labels = ["row", "site", "cohort", "stock", *captures.filter(regex="^by_")]
    samples = sampled[labels].first().assign(fish=sampled.size())
    samples["date"] = sampled["date"].mean().dt.round("D")
    samples["weight_g"] = sampled["weight_g"].mean()
    samples["error_g"] = np.maximum(
        sampled["weight_g"].sem(), sampled["error_g"].mean() / samples["fish"] ** 0.5
    )
    samples = samples.join(sizes_of_samples(captures[captures["use"] == SAMPLED].reset_index()))
    weighings = pd.concat([fish.assign(cohort=None, is_mixed=False), samples], ignore_index=True)
    weighings["series"] = weighings.groupby(["tag", "stock"], dropna=False).ngroup()
    return weighings.sort_values(["series", "date", "row"], ignore_index=True)


def _seasons(seasons: dict[str, MonthDay], pairs: pd.DataFrame) -> pd.Categorical:
    """Return the season of each interval's middle day, given each season's first day.

    It is `several` for an interval that skips a survey or lasts most of a year.
    """
    names = sorted(seasons, key=seasons.__getitem__)
    first_day = day_of_typical_year(as_dates([seasons[name].in_year(2001) for name in names]))
    middle = day_of_typical_year(as_dates(pairs["start_date"]) + pairs["days"].to_numpy(int) // 2)
    season = np.searchsorted(first_day, middle, side="right") - 1
    season_days = np.diff(first_day, append=first_day[0] + 365)[season]
    usual_days = pairs["days"].median()
    longest_days = np.clip(1.5 * usual_days, 1.5 * season_days, 2.75 * season_days)
    # Where the usual interval lasts most of a year, one that is a little shorter is no season's either.
    long = pairs["days"] > np.where(usual_days > longest_days, 1.5 * season_days, longest_days)
    return pd.Categorical(np.where(long, SEVERAL, np.array(names)[season]), [*names, SEVERAL])


def temperature_table(study: Study) -> Table:
    """Return the tagged fish's own table of temperatures, or else the study's readings. Raises InputError."""
    table = settings_of(study).temperatures
    if table:
        return table
    if study.temperature and study.temperature.readings:
        return study.temperature.readings.holding(SITE_READINGS)
    fix = "Give `temperatures`: a table with one series, or one for each site."
    raise InputError(Problem(*study.locate("tagged"), "It has no measured temperatures.", fix))


def daily_water(study: Study, problems: Problems | None = None) -> SiteTemperatures:
    """Return the daily temperatures of the tagged fish's sites, by the study's method and before its offset.

    Warnings about a cosine or the limits of water go to `problems`. There is none for gaps between straight
    lines, since each interval counts its own days in them.
    """
    table = temperature_table(study)
    series = SiteTemperatures(site_readings(table, Problems()))
    return as_study_asks(series, study, table.label, problems or Problems())


def fish_of(study: Study, pairs: pd.DataFrame, problems: Problems | None = None) -> FishAndFood:
    """Return the tagged species and its food, over the dates of these intervals.

    Raises InputError if there is no interval.
    """
    if pairs.empty:
        label = settings_of(study).captures.label
        raise InputError(Problem(label, "", "No fish was weighed twice.", "Check the tags and the dates."))
    return fish_and_food(study, "tagged", pairs["start_date"].min(), pairs["end_date"].max(), problems)


def places_of_sites(study: Study, water: SiteTemperatures, sites: Iterable[str]) -> np.ndarray:
    """Return each site's place in `water`, or -1 if it has none.

    That is the logger which `tagged.loggers` gives the site, else the series of its own name, else the
    logger which that setting gives to `all`.
    """
    loggers = {tidy_name(site): logger for site, logger in settings_of(study).loggers.items()}
    codes, names = pd.factorize(pd.Series(list(sites), dtype="str"))
    places = water.find(names)
    for position, name in enumerate(map(tidy_name, names)):
        key = ALL if name not in loggers and places[position] < 0 else name
        if key in loggers:
            places[position] = -1 if loggers[key] is None else water.find([loggers[key]])[0]
    return places[codes]


def places_of(study: Study, water: SiteTemperatures, pairs: pd.DataFrame, site: str = "site") -> np.ndarray:
    """Return each interval's place in `water`, or -1 if that lacks its site, its first day or its last.

    `site` is the column of `pairs` that names the site.
    """
    place = places_of_sites(study, water, pairs[site])
    first = as_dates(pairs["start_date"])
    last = first + (pairs["days"].to_numpy(int) - 1).clip(0)
    return np.where(np.isnan(water.on(place, first, 1) + water.on(place, last, 1))[0], -1, place)


def shows_growth(pairs: pd.DataFrame) -> pd.Series:
    """Return whether each interval's change in weight is growth: that of the same fish, over some days."""
    return ~pairs["status"].isin([SAME_DAY, MIXED_AGES, RENEWED])


def fit_intervals(study: Study, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the intervals with p, its standard error and 95% limits, consumption, ration and growth.

    The error is that of the two weights alone. Only intervals whose `status` is `ok` enter a mean.
    `moved_water` says whose temperatures a fish that moved was given.
    """
    table = pairs.join(_fit_in_blocks(study, pairs))
    table["fit"] = (
        table["fit"].replace(_IMPOSSIBLE).mask(2 * table["gap_days"] > table["days"], NO_TEMPERATURE)
    )
    table.loc[table["fit"] != status.OK, ["p", "p_se", "consumption_g", "ration_percent"]] = np.nan
    # A misread tag or a slipped decimal point can be fitted too, and one such p would move a mean.
    usual = table.groupby("season", observed=True)["p"].transform("median")
    wild = table["p"] - 2 * table["p_se"] > np.maximum(3 * usual, 1)
    flagged = table["status"] != OK
    table["status"] = table["status"].where(flagged, table["fit"].mask(wild, IMPOSSIBLE_GAIN))
    reach = scipy.special.stdtrit(table["df"], 0.975) * table["p_se"]
    days = table["days"].where(shows_growth(pairs))
    table = table.assign(
        lower=table["p"] - reach,
        upper=table["p"] + reach,
        growth_g_day=(table["end_weight_g"] - table["start_weight_g"]) / days,
        growth_percent_day=100 * np.log(table["end_weight_g"] / table["start_weight_g"]) / days,
    )
    return table[[*_LEADING, *table.columns.drop([*_LEADING, "fit"])]]


def _fit_in_blocks(study: Study, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of `_fit` and the days in long gaps, for each interval; NaN if it cannot run."""
    water = daily_water(study)
    fish = fish_of(study, pairs)
    place = places_of(study, water, pairs)
    fitted = pd.DataFrame(np.nan, pairs.index, _FITTED).assign(fit=NO_TEMPERATURE)
    end_place = places_of(study, water, pairs, "end_site") if settings_of(study).use_moved_fish else place
    runs = pairs.assign(place=place, end_place=np.where(end_place < 0, place, end_place))
    for block in _of_like_length(runs[(place >= 0) & shows_growth(pairs)]):
        temperature_c = held_above_freezing(np.nan_to_num(_on_the_way(water, block)) + offset_c(study))
        found = _fit(
            fish.stanzas(block["start_weight_g"], block["start_date"], block["days"], temperature_c), block
        )
        found["gap_days"] = np.nansum(_on_the_way(water, block, water.in_long_gap), axis=0).round()
        fitted.loc[block.index] = found[fitted.columns]
    is_shared = place == places_of_sites(study, water, pairs["end_site"])
    is_blended = (end_place >= 0) & (end_place != place)
    whose = pd.Series(np.select([is_shared, is_blended], [ONE_SERIES, BOTH_SITES], FIRST_SITE), pairs.index)
    return fitted.assign(moved_water=whose.where((pairs["site"] != pairs["end_site"]) & (place >= 0)))


def _of_like_length(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield the runs in blocks of like `days`, since each costs as much as the longest of its block."""
    left = runs.sort_values("days", kind="stable")
    while len(left):
        most_days = _MOST_TIMES_THE_SHORTEST * left["days"].iloc[0]
        count = max(int((left["days"] <= most_days).sum()), _FEWEST_IN_A_BLOCK)
        block = left.iloc[:count]
        block = block.iloc[: block_size(int(block["days"].iloc[-1]))]
        yield block
        left = left.iloc[len(block) :]


def _on_the_way(water: SiteTemperatures, runs: pd.DataFrame, values: np.ndarray | None = None) -> np.ndarray:
    """Return the temperatures, or other daily `values`, of fish that go from `place` to `end_place`.

    The array is of (days, runs). A fish is as likely to have moved on one day as on another, so each day
    weighs the second place by the share of the interval that has passed.
    """
    first, second = (
        water.on(runs[place], runs["start_date"], runs["days"], values) for place in ("place", "end_place")
    )
    passed = (np.arange(len(first))[:, None] + 0.5) / runs["days"].to_numpy()
    return first + passed * (second - first)


def _fit(stanzas: Stanzas, pairs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each interval of `pairs`, with the p that takes its stanza to the end weight.

    The standard error of p carries the two weights' errors through the model, by nudging p and the start
    weight. The row also has the consumption, ration, mean temperature and status of the fit.
    """
    fit = fit_p(stanzas, end_weight_g=pairs["end_weight_g"])
    p = np.nan_to_num(fit.p)
    budget = simulate(stanzas, p=p)
    fed_more_g = simulate(stanzas, p=p + _NUDGE).end_weight_g
    heavier = stanzas.take(slice(None))
    heavier.start_weight_g = stanzas.start_weight_g * (1 + _NUDGE)
    end_g_per_start_g = (simulate(heavier, p=p).end_weight_g - budget.end_weight_g) / (
        _NUDGE * stanzas.start_weight_g
    )
    # The two weights' errors, as variances of the end weight; their degrees of freedom are Welch's.
    start = (pairs["start_error_g"] * end_g_per_start_g) ** 2
    end = pairs["end_error_g"] ** 2
    df = (start + end) ** 2 / (start**2 / (pairs["start_fish"] - 1) + end**2 / (pairs["end_fish"] - 1))
    columns = {
        "p": fit.p,
        "p_se": np.sqrt(start + end) * _NUDGE / np.abs(fed_more_g - budget.end_weight_g),
        "df": df.where(pairs["tag"].isna(), np.inf),
        "consumption_g": fit.consumption_g,
        "ration_percent": 100 * (budget.consumption_g / budget.weight_g[:-1]).sum(axis=0) / stanzas.days,
        "temperature_c": (stanzas.temperature_c * stanzas.running()).sum(axis=0) / stanzas.days,
        "floored_days": stanzas.floored().sum(axis=0).astype(float),
        "fit": fit.status,
    }
    return pd.DataFrame(columns, index=pairs.index)


def growth_curves(study: Study, intervals: pd.DataFrame, p: list[float]) -> pd.DataFrame:
    """Return a day's growth at each p, for a fish of the intervals' median weight, across their
    temperatures.
    """
    weight_g = np.sqrt(intervals["start_weight_g"] * intervals["end_weight_g"]).median()
    warmest_c = np.nan_to_num(intervals["temperature_c"].max(), nan=20)
    temperature_c = np.linspace(np.fmax(intervals["temperature_c"].min() - 3, 0), warmest_c + 3, 100)
    return fish_of(study, intervals).growth_curves(weight_g, p, temperature_c)
