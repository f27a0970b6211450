"""The food web's results in words, and its tables with readable names."""

from collections.abc import Mapping

import pandas as pd

from piscivore.model.food_web.fit import MAX_R_HAT, MIN_ESS_PER_CHAIN, WebFit
from piscivore.present.page import Page
from piscivore.present.wording import count, listed, number

INSTALL = (
    "The food web was not fitted, because NumPyro and ArviZ are not installed. To get them, run: "
    'pip install "piscivore[foodweb]"'
)


def with_labels(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    names = table.columns.intersection(["source", "target", "taxon", "series"])
    return table.assign(**{name: table[name].map(labels) for name in names})


def name_links(links: pd.DataFrame, labels: Mapping[str, str], effects: bool = False) -> str:
    """'Flow on perch; clarity on shad', with each effect and its interval if asked."""
    phrases = [
        f"{labels[link['source']]} on {labels[link['target']]}"
        + (
            f" ({link['mean']:+.2f}, 95% interval {link['lower']:+.2f} to {link['upper']:+.2f})"
            if effects
            else ""
        )
        for _, link in links.iterrows()
    ]
    return "; ".join(phrases) or "none"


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
