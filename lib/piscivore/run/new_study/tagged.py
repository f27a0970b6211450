"""A study of how hard tagged fish fed, from a table of captures."""

import pandas as pd

from piscivore.run.new_study.common import add_fish_and_food
from piscivore.run.new_study.draft import Draft, Request
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.tagged import CAPTURES, SEASONS

_SMALL_FISH_G = 150


def draft_tagged(request: Request, draft: Draft) -> None:
    assert request.captures and request.temperature
    draft.table(request.captures, CAPTURES)
    units = _units(draft)
    captures = draft.read(request.captures, CAPTURES, units=units)
    small = captures is not None and captures["weight_g"].median() < _SMALL_FISH_G
    add_fish_and_food(draft, "tagged", usual_prey="insects" if small else "fish")
    for name, value, comment in (
        ("captures", draft.table(request.captures, CAPTURES, units=units), "a row for each capture"),
        ("temperatures", draft.table(request.temperature, SITE_READINGS), "one series, or one for each site"),
        ("seasons", {name: str(day) for name, day in SEASONS.items()}, "the first day of each"),
        ("covariates", [], "columns of the captures whose effect you want, or size: [size, density]"),
        ("weighing_error_percent", 1, "from water on the fish and food in it, beside the scale's own"),
        ("weights_from_length", False, "true gives fish that were only measured the weight of their length"),
    ):
        draft.set("tagged", name, to=value, comment=comment)


def _units(draft: Draft) -> dict[str, str]:
    """Units for the headings that give none, where only one choice gives the fish a fish's shape."""
    assert draft.request.captures
    taken = draft.tables[draft.request.captures][0].taken()
    unsure = [name for name, one in taken.items() if one.unit_assumed]
    fish = draft.read(draft.request.captures, CAPTURES)
    if fish is None or not unsure:
        return {}
    condition = pd.Series(1e5 * fish["weight_g"] / fish["length_mm"] ** 3).median()
    for change, factor in (({}, 1), ({"length_mm": "cm"}, 1e-3), ({"weight_g": "kg"}, 1e3)):
        if set(change) <= set(unsure) and 0.1 < condition * factor < 5:
            units = {name: change.get(name) or str(taken[name].unit) for name in unsure}
            named = " and ".join(f"'{taken[name].heading}' is in {unit}" for name, unit in units.items())
            draft.assume(f"In the captures, {named}, which gives a condition factor of {condition * factor:.2f}.")
            return units
    return {}
