"""The food web's results in words, and its tables with readable names."""

import math
from collections.abc import Collection, Mapping

import pandas as pd

from piscivore.model.food_web.fit import MAX_R_HAT, MIN_ESS_PER_CHAIN, WebFit
from piscivore.present.page import Page
from piscivore.present.words.wording import count, listed, number

INSTALL = (
    "The food web was not fitted, because NumPyro and ArviZ are not installed. To get them, run: "
    'pip install "piscivore[foodweb]"'
)


def with_labels(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    names = table.columns.intersection(["source", "target", "taxon", "series"])
    return table.assign(**{name: table[name].map(labels) for name in names})


def name_links(links: pd.DataFrame, labels: Mapping[str, str]) -> str:
    """'Flow on perch; clarity on shad'."""
    pairs = zip(links["source"], links["target"], strict=True)
    return "; ".join(f"{labels[source]} on {labels[target]}" for source, target in pairs) or "none"


def effects_in_words(links: pd.DataFrame, labels: Mapping[str, str], taxa: Collection[str]) -> list[str]:
    """For each source, a sentence with its effects as percent changes in abundance."""
    sentences = []
    for source, its in links.groupby("source", sort=False):
        name = labels[str(source)]
        # A taxon's coefficient is for a rise of 1 in its ln abundance, and doubling is a rise of ln 2.
        rise, when = (
            (math.log(2), f"A year after {name} double")
            if source in taxa
            else (1.0, f"With {name} one standard deviation higher")
        )
        changes = [_change(link, labels[link["target"]], rise) for _, link in its.iterrows()]
        sentences.append(f"{when}, there are {listed(changes)}.")
    return sentences


def _change(link: pd.Series, target: str, rise: float) -> str:
    mean, lower, upper = (math.expm1(rise * link[name]) for name in ("mean", "lower", "upper"))
    way = "fewer" if mean < 0 else "more"
    if lower * upper > 0:
        least, most = sorted((abs(lower), abs(upper)))
        limits = f"{least:.0%} to {most:.0%}"
    else:
        limits = f"{abs(lower):.0%} fewer to {upper:.0%} more"
    return f"{abs(mean):.0%} {way} {target} (95% interval {limits})"


def cautions_in_words(cautions: Mapping[str, str], labels: Mapping[str, str]) -> list[str]:
    """A sentence for each caution, naming every series that it is given for."""
    series: dict[str, list[str]] = {}
    for name, caution in cautions.items():
        series.setdefault(caution, []).append(labels.get(name, name))
    return [
        f"Read with caution the links of {'each of these: ' * (len(names) > 1)}{'; '.join(names)}. {text}"
        for text, names in series.items()
    ]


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
