"""The food web's results in words, and its tables with readable names."""

import math
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from piscivore.model.food_web.dynamics import Web
from piscivore.model.food_web.fit import MAX_R_HAT, MIN_ESS_PER_CHAIN, WebFit, sampler_installed
from piscivore.model.food_web.forecast import clear_wins, score_forecast
from piscivore.present.page import Page
from piscivore.present.words.wording import between, count, limits, listed, number
from piscivore.settings.study import Study
from piscivore.study.food_web.build import web_settings

INSTALL = (
    "The food web was not fitted, because NumPyro and ArviZ are not installed. To get them, run: "
    'pip install "piscivore[foodweb]"'
)
_MOST_EFFECTS = 3


def series_labels(study: Study, web: Web) -> dict[str, str]:
    """Return the label that figures and sentences give each taxon and covariate, by its name."""
    return {name: web_settings(study).label(name) for name in [*web.taxa, *web.covariates]}


def with_labels(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """Return a copy of the table in which each series has its label in place of its name."""
    names = table.columns.intersection(["source", "target", "taxon", "series"])
    return table.assign(**{name: table[name].map(labels) for name in names})


def name_links(links: pd.DataFrame, labels: Mapping[str, str]) -> str:
    """Return the links of a table in words, as in "flow on perch; clarity on shad", or "none"."""
    pairs = zip(links["source"], links["target"], strict=True)
    return "; ".join(f"{labels[source]} on {labels[target]}" for source, target in pairs) or "none"


def effects_in_words(links: pd.DataFrame, labels: Mapping[str, str], taxa: Collection[str]) -> list[str]:
    """Return a sentence for each source in `links`, with its effects as percent changes in abundance.

    A source that is among `taxa` is taken to double, and any other to rise by one standard deviation.
    """
    sentences = []
    for source, rows in links.groupby("source", sort=False):
        name = labels[str(source)]
        if source in taxa:
            # A taxon's coefficient is for a rise of 1 in its ln abundance, and doubling is a rise of ln 2.
            rise = math.log(2)
            when = f"A year after {name} double"
        else:
            rise = 1.0
            when = f"With {name} higher by its usual swing between years"
        changes = [_change(link, labels[link["target"]], rise) for _, link in rows.iterrows()]
        sentences.append(f"{when}, there are {listed(changes)}.")
    return sentences


def links_finding(fit: WebFit, labels: Mapping[str, str], source: str | None = None) -> str:
    """Return a paragraph on how the expected links fared, with the sizes of the three clearest.

    If `source` names a covariate, only its links and the years in which it was recorded are counted.
    """
    links = fit.links()
    years = fit.web.fitted_years
    origin = ""
    if source is not None:
        links = links[links.source == source]
        years = fit.web.covariates[source].loc[years].dropna().index
        origin = f" from {labels[source]}"
    supported = links[links.supported].sort_values("odds_ratio", ascending=False)
    refuted = (links.evidence == "refuted").sum()

    sentences = []
    if not fit.diagnostics()["trusted"]:
        sentences.append("The fit did not settle, so do not rely on what follows.")
    sentences.append(
        f"Of {count(len(links), 'expected link')}{origin}, the surveys of {years.min()}-{years.max()} "
        f"support {len(supported) or 'none'} and speak against {refuted or 'none'}."
    )
    if supported.empty:
        sentences.append("A link may still be real, and too small for these years to show.")
        return " ".join(sentences)

    sure = (supported.lower * supported.upper > 0).sum()
    sentences.append(
        f"Some support can arise by chance: for {sure or 'none'} of the supported links the 95% interval "
        "lies wholly on one side of zero."
    )
    if len(supported) > _MOST_EFFECTS:
        sentences.append("The three clearest follow.")
    sentences += effects_in_words(supported.head(_MOST_EFFECTS), labels, fit.web.taxa)
    sentences.append("Links are associations, not causes.")
    return " ".join(sentences)


def lags_in_words(lags: pd.DataFrame, labels: Mapping[str, str]) -> str:
    """Return sentences on the range of first-lag density dependence, and where it is clearly negative."""
    first = lags[lags.lag == 1]
    return (
        f"First-lag density dependence runs from {first['mean'].min():.2f} to {first['mean'].max():.2f}. "
        f"Its 95% interval lies below zero for {listed(first.target[first.upper < 0].map(labels))}."
    )


def forecast_finding(forecasts: pd.DataFrame, labels: Mapping[str, str]) -> str:
    """Return a paragraph on how a forecast made a year ahead fared against "same as last year"."""
    scores = score_forecast(forecasts).set_index("taxon")
    if scores.empty:
        return "The forecast cannot be tested: no later year has a catch both in it and in the year before."
    years = forecasts.dropna(subset=["observed", "last_year"]).year
    period = f"{years.min()}" if years.min() == years.max() else f"{years.min()}-{years.max()}"
    won = scores.index[scores.blind_skill > 0]
    text = (
        f"Forecasting {period} a year ahead, without having seen those surveys, the model beats "
        f'"same as last year" for {len(won) or "none"} of {count(len(scores), "population")}'
    )
    if len(won):
        clearly = listed(labels[taxon] for taxon in clear_wins(forecasts))
        text += f" ({listed(won.map(labels))}), and by more than chance would explain for {clearly}"
    misses = np.exp(scores.rmse_blind_forecast)
    factor = between(number(misses.min(), 2), number(misses.max(), 2))
    return (
        f"{text}. It typically misses by a factor of {factor}. Told each coming year's conditions, it wins "
        f"for {(scores.skill > 0).sum() or 'none'}."
    )


def extrapolation_in_words(beyond: pd.Series, labels: Mapping[str, str]) -> str:
    """Return a sentence on the covariates that leave their fitted range in the forecast years.

    `beyond` counts those years for each such covariate, and comes from `covariates_beyond_fit`.
    """
    if beyond.empty:
        return "No covariate leaves its fitted range in the forecast years."
    outside = listed(f"{labels[str(name)]} ({count(years, 'year')})" for name, years in beyond.items())
    return f"The forecast extrapolates where a covariate leaves its fitted range: {outside}."


def changes_in_words(phased: WebFit) -> str:
    """Return sentences on how many coefficients of a two-phase fit changed clearly."""
    changes = phased.changes()
    return (
        f"From {phased.phase_two_from}, {changes.supported.sum()} of {count(len(changes), 'coefficient')} "
        f"changed clearly. The highest odds on any change are {changes.odds_ratio.max():.1f}."
    )


def _change(link: pd.Series, target: str, rise: float) -> str:
    """Return the percent change in `target`, in words and with limits, if its source rises by `rise`."""
    mean, lower, upper = (math.expm1(rise * link[name]) for name in ("mean", "lower", "upper"))
    way = "fewer" if mean < 0 else "more"
    if lower * upper > 0:
        least, most = sorted((abs(lower), abs(upper)))
        interval = limits(least, most, ".0%")
    else:
        interval = f"{abs(lower):.0%} fewer to {upper:.0%} more"
    return f"{abs(mean):.0%} {way} {target} (95% interval {interval})"


def cautions_in_words(cautions: Mapping[str, str], labels: Mapping[str, str]) -> list[str]:
    """Return a warning for each distinct text in `cautions`, naming every series that has that text."""
    series: dict[str, list[str]] = {}
    for name, caution in cautions.items():
        series.setdefault(caution, []).append(labels.get(name, name))
    sentences = []
    for caution, names in series.items():
        which = f"each of these: {'; '.join(names)}" if len(names) > 1 else names[0]
        sentences.append(f"Read with caution the links of {which}. {caution}")
    return sentences


def report_doubts(page: Page, study: Study, web: Web) -> None:
    """Warn of doubtful and filled series, and say what to install if the web cannot be fitted here."""
    cautions = cautions_in_words(web_settings(study).cautions, series_labels(study, web))
    for warning in [*map(str, study.warnings), *cautions]:
        page.warning(warning)
    if not sampler_installed():
        page.warning(INSTALL)
    if web.covariates.isna().any(axis=None):
        page.assumption(
            "A gap in the record of a condition is interpolated, and years before or after the record take "
            "its mean. The filled values are treated as known, so the links of a short record are less sure "
            "than they look."
        )


def report_submodels(page: Page, *submodels: pd.DataFrame) -> None:
    """Warn if the sample of any model of a partition cannot be trusted."""
    if not pd.concat(submodels).trusted.all():
        page.warning("The sampler did not converge for every model of the partition. Raise food_web.draws.")


def report_sampling(page: Page, fit: WebFit, name: str) -> None:
    """Say whether a fit's sample can be trusted, and warn plainly where it cannot."""
    found = fit.diagnostics()
    facts = listed(
        [
            count(fit.divergences, "divergence"),
            f"a largest r-hat of {found['largest_r_hat']:.3f}",
            f"a least effective sample size of {number(found['least_ess'])}",
        ]
    )
    if found["trusted"]:
        page.say(f"The sampler converged for {name}, with {facts}.")
        return
    page.warning(
        f"Do not rely on {name}: the sampler had {facts}. It should have no divergence, an r-hat of at most "
        f"{MAX_R_HAT} and an effective sample size of {MIN_ESS_PER_CHAIN * fit.chains} or more. Raise "
        "food_web.draws. If that does not help, the series are too short for so many links and lags, or "
        "their standard errors hide their ups and downs."
    )


def report_change(page: Page, main: WebFit, variant: WebFit, labels: Mapping[str, str]) -> None:
    """Say which of the main fit's links gain or lose their support in a variant."""
    both = main.links().merge(variant.links(), on=["source", "target"], suffixes=("", "_variant"))
    kept = (both.supported & both.supported_variant).sum()
    page.say(
        f"r² is {variant.r_squared():.2f}, against {main.r_squared():.2f} in the main fit. Of the main fit's "
        f"{count(both.supported.sum(), 'supported link')}, this one supports {kept}. "
        f"Lost: {name_links(both[both.supported & ~both.supported_variant], labels)}. "
        f"Gained: {name_links(both[~both.supported & both.supported_variant], labels)}."
    )
