"""Sentences on the user's samples of fish and stomachs, and on what they leave in doubt."""

from collections.abc import Iterator

import pandas as pd

from piscivore.present.words.wording import capitalized, listed, number
from piscivore.settings.study import Study
from piscivore.study.predators.stomachs import FEWEST_WITH_FOOD
from piscivore.study.uncertainty.sources import ASSUMED, ESTIMATE, MEASURED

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
