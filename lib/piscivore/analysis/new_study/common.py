"""What every study of the user's own files needs: water, a species, and its food."""

from collections.abc import Iterable
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from piscivore.analysis.new_study.draft import Draft, Source
from piscivore.settings.growth_potential import SITE_READINGS
from piscivore.settings.predators import DIET
from piscivore.settings.prey import ENERGY
from piscivore.settings.temperature import READINGS
from piscivore.study.one_series import one_depth
from piscivore.study.predators.diet import ONE_PREY, likely_typical, typical_prey
from piscivore.study.reading import temperature
from piscivore.study.reading.answering import combined
from piscivore.study.species import find_species, species_table_text

_SMALL_FISH_G = 150


def add_temperature(draft: Draft) -> None:
    """Add the water's temperature as one series: of several depths, the one that suits the species.

    Several sites are left as they are: the choice among them is weighed with the other doubts.
    """
    source = draft.request.temperature
    assert source
    species = find_species(str(draft.request.species))
    best_c = float(species.cto) if species.ceq in (2, 3) else None  # the other equations have no optimum
    layout = _proposed_layout(draft, source, with_sites=False)
    # Depths stay in the file's unit, since `where` compares them as they are written.
    by_depth = draft.open(source, SITE_READINGS, **combined(layout, {"units": {"depth_m": "m"}}))
    depth_settings, chosen = one_depth(by_depth, best_c)
    if heading := temperature.lone_column(by_depth):
        depth_settings = combined(depth_settings, {"columns": {"temperature_c": heading}})
    for setting in ("columns", "units"):
        layout.get(setting, {}).pop("depth_m", None)
    readings = draft.table(source, READINGS, **combined(layout, depth_settings))
    draft.set("temperature", "readings", to=readings)
    if chosen:
        how = f"change `{next(iter(depth_settings))}` under temperature.readings"
        if draft.from_python:
            how = "give that series alone"
        draft.assume(f"{draft.name_of(source)} {chosen}. To choose another, {how}.")


def site_temperatures(draft: Draft) -> str | dict[str, Any]:
    """Copy the user's temperatures into the draft, and return the setting that reads them by site."""
    source = draft.request.temperature
    assert source
    return draft.table(source, SITE_READINGS, **_proposed_layout(draft, source, with_sites=True))


def _proposed_layout(draft: Draft, source: Source, with_sites: bool) -> dict[str, Any]:
    """Return the settings on which the temperatures' headings and values agree, and tell the user of them."""
    layout, clauses = temperature.proposal(partial(draft.open, source, SITE_READINGS), with_sites)
    if clauses:
        draft.assume(f"In {draft.name_of(source)}, {'; '.join(clauses)}.")
    return layout


def add_fish_and_food(draft: Draft, *section: str, diet: bool = True, weight_g: float = inf) -> None:
    """Add the species and its body's energy to the draft under `section`, and with `diet` its food too.

    A fish with neither a diet nor a prey energy is assumed to eat fish, or insects if `weight_g` is small.
    """
    request = draft.request
    species = find_species(str(request.species))
    draft.set(*section, "species", to=species.name)
    table = draft.add_file("species.csv", species_table_text([species]).encode())
    comment = "remove this line to name any species that `piscivore species` lists"
    draft.set(*section, "species_table", to=table, comment=comment)
    draft.notes.append(f"Species: {species.name} ({species.source}).")
    body_j_g = request.body_energy
    if body_j_g is None and species.prededeq == 1 and not species.ed > 0:
        body_j_g, source = typical_prey().loc["fish", ["energy_j_g", "source"]]
        draft.assume(
            f"The parameters of {species.name} include no energy density for its body, so that of a typical "
            f"fish is used, {body_j_g:,.0f} J/g ({source}). Set body_energy to your own."
        )
    if body_j_g is not None:
        draft.set(*section, "body_energy", "constant_j_g", to=body_j_g, comment="J per g of wet weight")
    if diet and request.diet:
        draft.set(*section, "diet", to=draft.table(request.diet, DIET), comment="shares of the wet weight")
        shares = draft.read(request.diet, DIET)
        add_prey(draft, [] if shares is None else shares.loc[shares["share"] > 0, "prey"])
    elif diet and request.prey_energy is None:
        draft.set(
            "prey",
            "typical",
            to={ONE_PREY: "insects" if weight_g < _SMALL_FISH_G else "fish"},
            comment="or `energy_j_g: 4500` under prey",
        )
    elif diet:
        add_prey(draft, [])


def add_prey(draft: Draft, names: Iterable[str]) -> None:
    """Add these prey's energy to the draft: as given, or else the typical value that each name suggests."""
    given = draft.request.prey_energy
    likely = {name: likely_typical(name) for name in sorted(set(names))}
    lacking = list(likely)
    if isinstance(given, Path):
        draft.set("prey", "energy", to=draft.table(given, ENERGY), comment="J per g of wet weight")
        measured = draft.read(given, ENERGY)
        lacking = [] if measured is None else [name for name in likely if name not in set(measured["prey"])]
    elif given is not None:
        draft.set("prey", "energy_j_g", to=given, comment="J per g of wet weight, for every prey")
        lacking = []
    if lacking:
        typical = {name: likely[name] or "other" for name in lacking}
        draft.set(
            "prey", "typical", to=typical, comment="assumed; a table under `energy:` would replace them"
        )
    fish = [name for name, kind in likely.items() if typical_prey()["kind"].get(kind) == "fish"]
    if fish:
        draft.set("prey", "fish", to=fish, comment="which prey are fish, going by their names")
