"""A study's series and links, read into a `Web`."""

import pandas as pd

from piscivore.files.problems import InputError, Problem
from piscivore.files.raw_cells.text import header_key
from piscivore.model.food_web.web import Web
from piscivore.settings.food_web import FoodWeb, Taxon
from piscivore.settings.study import Study

SE_SUFFIX = "_se"


def build_web(study: Study) -> Web:
    """The study's food web, from the first to the last year in which any taxon was surveyed."""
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
    if study.food_web is None:
        raise InputError(Problem(study.label, "", "It has no food web.", "Add `food_web`."))
    return study.food_web


def read_links(settings: FoodWeb) -> pd.DataFrame:
    links = settings.links.read()
    return links.assign(source=links.source.map(header_key), target=links.target.map(header_key))


def taxa_of(settings: FoodWeb, links: pd.DataFrame) -> dict[str, Taxon]:
    return {name: settings.taxa.get(name, Taxon()) for name in [*settings.taxa, *links.target]}


def standard_errors(series: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    return series.reindex(columns=[name + SE_SUFFIX for name in names]).set_axis(names, axis=1)
