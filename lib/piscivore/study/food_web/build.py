"""A study's series and links, checked and read into a `Web`."""

import pandas as pd

from piscivore.files.problems import InputError, Problem, Problems, did_you_mean
from piscivore.files.raw_cells.text import header_key, name_rows, quoted
from piscivore.model.food_web.dynamics import Web
from piscivore.settings.food_web import FoodWeb, Taxon, WebConsumption
from piscivore.settings.study import Study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.checks import check_predators
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.study_file import read_study
from piscivore.study.survey_checks import check_surveys

SE_SUFFIX = "_se"
# With fewer, the priors would be all that the results show.
MIN_OBSERVED_YEARS = 8
MIN_YEARS_IN_PHASE = 3
# Far above any survey programme, and near what the sampler can finish.
MAX_YEARS, MAX_TAXA = 500, 50


def consumption_by_cohort(study: Study, settings: WebConsumption) -> pd.DataFrame:
    """Return the kilograms of the named prey eaten, with a row for each year and a column for each cohort.

    Only cohorts that have an abundance in every year are kept: the others would put a false step in the
    total. A year in which a fit failed is blank.
    """

    def refusal(setting: str, what: str, fix: str) -> InputError:
        """Return the error to raise about this setting of `food_web.consumption`."""
        return InputError(Problem(*study.locate("food_web", "consumption", setting), what, fix))

    source = _source_study(study, settings)
    if settings.predator not in source.predators:
        fix = (
            did_you_mean(settings.predator, source.predators)
            if source.predators
            else "Set `study` to one that has."
        )
        raise refusal("predator", f"{source.label} has no predator {quoted(settings.predator)}.", fix)
    eaten = population_consumption(source, fit_schedule(build_schedule(source)))
    eaten = eaten[eaten.predator == settings.predator].dropna(subset="year")
    years = eaten.groupby("cohort").year.transform("nunique")
    lasting = eaten[years == eaten.year.nunique()]
    if lasting.empty:
        what = f"In {source.label}, no cohort of this predator has an abundance in every year."
        raise refusal("predator", what, "Give its stanzas and its numbers the same run of years.")
    for prey in settings.prey:
        if prey not in set(lasting.prey):
            raise refusal(
                "prey", f"The predator does not eat {quoted(prey)}.", did_you_mean(prey, lasting.prey)
            )
    chosen = lasting[lasting.prey.isin(settings.prey)].astype({"year": int})
    return chosen.groupby(["year", "cohort"]).consumption_kg.sum(skipna=False).unstack()


def _source_study(study: Study, settings: WebConsumption) -> Study:
    """Return the study whose predator gives the consumption: this one, or another that `settings` names.

    Another study is checked only for what its predators need, since its own food web may name this one.
    """
    if settings.study is None or settings.study.samefile(study.path):
        return study
    problems = Problems()
    source = read_study(settings.study, (check_predators, check_surveys), problems)
    problems.raise_errors()
    assert source is not None
    return source


def build_web(study: Study) -> Web:
    """Return the study's food web, from the first to the last year in which any taxon was surveyed."""
    settings = web_settings(study)
    links = read_links(settings)
    taxa = taxa_of(settings, links)
    series = settings.series.read().set_index("year").sort_index()
    surveyed = series[list(taxa)].dropna(how="all").index
    series = series.reindex(pd.RangeIndex(surveyed.min(), surveyed.max() + 1, name="year"))
    for name, taxon in taxa.items():
        series[name] = series[name].mask(series.index.isin(taxon.skip_years))
    covariates = [name for name in links.source.unique() if name not in taxa]
    return Web(
        abundance=series[list(taxa)],
        abundance_se=standard_errors(series, list(taxa)),
        covariates=series[covariates],
        covariates_se=standard_errors(series, covariates),
        links=links.reset_index(drop=True),
        lags={name: taxon.lags for name, taxon in taxa.items()},
        trends={name: taxon.trend for name, taxon in taxa.items()},
        last_fitted_year=int(min(settings.last_fitted_year or surveyed.max(), surveyed.max())),
    )


def web_settings(study: Study) -> FoodWeb:
    """Return the study's food_web section. Raises InputError if there is none."""
    if study.food_web is None:
        raise InputError(Problem(study.label, "", "It has no food web.", "Add `food_web`."))
    return study.food_web


def read_links(settings: FoodWeb) -> pd.DataFrame:
    """Return the table of links, with each source and target spelt as the columns of the series are."""
    links = settings.links.read()
    return links.assign(source=links.source.map(header_key), target=links.target.map(header_key))


def taxa_of(settings: FoodWeb, links: pd.DataFrame) -> dict[str, Taxon]:
    """Return the settings of each taxon, by name. A link's target that has none gets the defaults."""
    return {name: settings.taxa.get(name, Taxon()) for name in [*settings.taxa, *links.target]}


def standard_errors(series: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Return the standard errors of the named series under those names, blank where there are none."""
    return series.reindex(columns=[name + SE_SUFFIX for name in names]).set_axis(names, axis=1)


def check_food_web(study: Study, problems: Problems) -> None:
    """Check the study's food web, if any: add warnings to `problems`, and raise InputError for errors."""
    if study.food_web is None:
        return
    settings = study.food_web
    found = Problems()
    series = settings.series.read()
    links = read_links(settings)
    taxa = list(taxa_of(settings, links))
    _check_links(settings, links, series, found)
    _check_names(study, series, found)
    _check_values(settings, series, taxa, list(links.source.unique()), found)
    _check_variants(study, taxa, found)
    if not found.errors:
        _check_size(study, series, taxa, found)
    if not found.errors:
        web = build_web(study)
        _check_years(study, web, found)
        with found.collecting():
            _check_consumption(study, web, found)
    for warning in found.warnings:
        problems.warn(warning.file, warning.place, warning.what, warning.fix)
    found.raise_errors()


def _unknown_column(name: str, settings: FoodWeb, series: pd.DataFrame) -> tuple[str, str]:
    """Return what is wrong and how to fix it, for a name that is not a column of the series."""
    what = f"{quoted(name)} is not a column of numbers in {settings.series.label}."
    return what, did_you_mean(name, series.columns.drop("year"))


def _check_links(settings: FoodWeb, links: pd.DataFrame, series: pd.DataFrame, problems: Problems) -> None:
    """Add an error for each link that names no series, leads from a series to itself, or is repeated."""
    file = settings.links.label
    for column in ("source", "target"):
        for name, rows in links[~links[column].isin(series.columns.drop("year"))].groupby(column):
            place = f"{name_rows(list(rows.index))}, column '{column}'"
            problems.error(file, place, *_unknown_column(str(name), settings, series))
    to_itself = links[links.source == links.target]
    if len(to_itself):
        fix = "Remove it: a taxon's effect on itself is always in the model, as its `lags`."
        problems.error(file, name_rows(list(to_itself.index)), "A link leads from a series to itself.", fix)
    for _, rows in links[links.duplicated(["source", "target"], keep=False)].groupby(["source", "target"]):
        problems.error(file, name_rows(list(rows.index)), "These are the same link.", "Keep one of them.")


def _check_names(study: Study, series: pd.DataFrame, problems: Problems) -> None:
    """Add an error for each series or skipped year that the settings name and the table of series lacks."""
    settings = web_settings(study)
    for setting in ("taxa", "labels", "cautions"):
        for name in getattr(settings, setting):
            if name not in series.columns.drop("year"):
                problems.error(
                    *study.locate("food_web", setting, name), *_unknown_column(name, settings, series)
                )
    for name, taxon in settings.taxa.items():
        for year in set(taxon.skip_years) - set(series.year):
            place = study.locate("food_web", "taxa", name, "skip_years")
            problems.error(*place, f"{settings.series.label} has no year {year}.", "Correct or remove it.")


def _check_values(
    settings: FoodWeb, series: pd.DataFrame, taxa: list[str], sources: list[str], problems: Problems
) -> None:
    """Add errors for negative abundances or standard errors, and warn of zeros and of missing errors."""

    def place(rows: pd.Series, column: str) -> tuple[str, str]:
        """Return the file and the place of the marked rows in this column, for a message."""
        return settings.series.label, f"{name_rows(list(series.index[rows]))}, column '{column}'"

    for column in series.columns.intersection([*taxa, *(name + SE_SUFFIX for name in [*taxa, *sources])]):
        negative = series[column] < 0
        if negative.any():
            fix = "Give abundances, not logarithms, and leave a missing value blank."
            problems.error(*place(negative, column), "An abundance or its error cannot be negative.", fix)
    for name in series.columns.intersection(taxa):
        zero = series[name] == 0
        if zero.any():
            years = ", ".join(map(str, sorted(series.year[zero])))
            what = f"A zero catch has no logarithm, so it counts as missing and is not scored: {years}."
            problems.warn(*place(zero, name), what, "The model then misses how scarce the taxon was.")
        errors = standard_errors(series, [name])[name]
        blank = errors.isna() & (series[name] > 0)
        if errors.isna().all():
            what = f"'{name}' has no standard errors, so its surveys are taken as exact."
            problems.warn(
                settings.series.label, "header", what, f"If you have them, add a column '{name}{SE_SUFFIX}'."
            )
        elif blank.any():
            what = "A survey has no standard error, and takes the taxon's median relative error."
            problems.warn(*place(blank, name + SE_SUFFIX), what)


def _check_variants(study: Study, taxa: list[str], problems: Problems) -> None:
    """Add an error for each variant without its setting, and each consumption target that is no taxon."""
    settings = web_settings(study)
    for variant, setting in (("two_phase", "phase_two_from"), ("consumption", "consumption")):
        if variant in settings.variants and getattr(settings, setting) is None:
            what = f"The variant {variant} needs the setting `food_web.{setting}`."
            problems.error(*study.locate("food_web", "variants"), what, "Add it, or remove the variant.")
    if settings.consumption is None:
        return
    for name in settings.consumption.targets:
        if name not in taxa:
            place = study.locate("food_web", "consumption", "targets")
            problems.error(
                *place, f"{quoted(name)} is not a taxon of the food web.", did_you_mean(name, taxa)
            )


def _check_size(study: Study, series: pd.DataFrame, taxa: list[str], problems: Problems) -> None:
    """Add an error if the web has no survey at all, or too many years or taxa to fit."""
    file = web_settings(study).series.label
    years = series.year[series[taxa].notna().any(axis=1)]
    if years.empty:
        problems.error(file, "", "No taxon has a value in any year.", "Fill in their columns.")
    elif years.max() - years.min() >= MAX_YEARS:
        what = f"The surveys run from {years.min()} to {years.max()}, and the limit is {MAX_YEARS} years."
        problems.error(file, "column 'year'", what, "Look for a mistyped year.")
    if len(taxa) > MAX_TAXA:
        what = f"There are {len(taxa)} taxa, and the limit is {MAX_TAXA}."
        problems.error(*study.locate("food_web", "links"), what, "Split the web, or merge some taxa.")


def _check_years(study: Study, web: Web, problems: Problems) -> None:
    """Add an error where the fitted years hold too little of a series, or of a phase, to learn from."""
    settings = web_settings(study)
    years = web.fitted_years
    if len(years) < MIN_OBSERVED_YEARS and len(web.forecast_years):
        what = f"This leaves {len(years)} years to fit, and at least {MIN_OBSERVED_YEARS} are needed."
        problems.error(*study.locate("food_web", "last_fitted_year"), what, "Give a later year.")
        return
    for name, values in pd.concat([web.log_abundance(), web.covariates], axis=1).loc[years].items():
        place = settings.series.label, f"column '{name}'"
        needed = MIN_OBSERVED_YEARS + web.lags[str(name)] - 1 if name in web.taxa else 0
        if values.count() < needed:
            what = f"The taxon has a catch in {values.count()} of the fitted years, and needs {needed}."
            problems.error(*place, what, "Add years, give it fewer lags, or take it out of the web.")
        elif values.nunique() < 2:
            what = "The series does not vary in the fitted years, so nothing can be learnt from it."
            problems.error(*place, what, "Fill it in, or remove its links.")
    start = settings.phase_two_from
    if start is not None and min((years < start).sum(), (years >= start).sum()) < MIN_YEARS_IN_PHASE:
        what = f"Each phase needs {MIN_YEARS_IN_PHASE} of the fitted years, {years.min()} to {years.max()}."
        problems.error(*study.locate("food_web", "phase_two_from"), what, "Give a year well inside them.")


def _check_consumption(study: Study, web: Web, problems: Problems) -> None:
    """Add an error if the consumption variant is chosen, and too few fitted years have a consumption."""
    settings = web_settings(study)
    if "consumption" not in settings.variants or settings.consumption is None:
        return
    years = consumption_by_cohort(study, settings.consumption).dropna().index
    shared = len(years.intersection(web.fitted_years))
    if shared < MIN_OBSERVED_YEARS:
        what = f"Consumption is known in {shared} of the fitted years, and {MIN_OBSERVED_YEARS} are needed."
        problems.error(*study.locate("food_web", "consumption"), what, "Add years, or remove the variant.")
