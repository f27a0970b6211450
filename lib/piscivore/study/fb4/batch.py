"""Runs of a design as batches of stanzas, and what follows from each one's daily budget."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from piscivore.model.arrays import Number
from piscivore.model.budget import Budget, simulate
from piscivore.model.rates import Rates
from piscivore.model.species import stack_species
from piscivore.model.stanzas import Stanzas, block_size
from piscivore.model.substances import body_burden_ug, contaminant_flows, nutrient_budget
from piscivore.study.fb4.checks import Ready
from piscivore.study.fb4.inputs import Input

NUTRIENTS = {"nitrogen": "Nit", "phosphorus": "Phos"}


def batches(runs: Sequence[Ready]) -> Iterator[list[Ready]]:
    """Yield the runs in batches of bounded size, whose runs share their equations and kind of fit."""
    groups: dict[tuple, list[Ready]] = {}
    for ready in runs:
        groups.setdefault((ready.species.equations, ready.run.fit_to), []).append(ready)
    for group in groups.values():
        group.sort(key=lambda ready: -len(ready.run.days))
        start = 0
        while start < len(group):
            size = block_size(len(group[start].run.days))
            yield group[start : start + size]
            start += size


def build_stanzas(batch: Sequence[Ready], start_weight_g: np.ndarray) -> Stanzas:
    """Return a stanza for each run of the batch. They conserve energy, as FB4's do."""
    distinct = {id(ready.species): ready.species for ready in batch}
    positions = {key: position for position, key in enumerate(distinct)}
    chosen = np.array([positions[id(ready.species)] for ready in batch])
    temperature_c = _daily(batch, _named(batch, "T_File"))
    warmest_c = [ready.run.warmest_c for ready in batch]
    return Stanzas(
        stack_species(list(distinct.values()), chosen),
        start_weight_g,
        [len(ready.run.days) for ready in batch],
        np.minimum(temperature_c, warmest_c) if min(warmest_c) < np.inf else temperature_c,
        _daily(batch, [ready.prey_energy_j_g for ready in batch]),
        _daily(batch, _named(batch, "Pred_E_File"), to_the_morning_after, blank=np.nan),
        indigestible_share=_daily(batch, [ready.indigestible_share for ready in batch]),
        spawn_share=_daily(batch, _named(batch, "Reprod_File")),
        growth="conserving",
    )


def feed(batch: Sequence[Ready], stanzas: Stanzas, fitted_p: np.ndarray) -> Budget:
    """Return the batch's daily budget at the p or ration that its design gives.

    `fitted_p` has a value for each run, and is used only by runs fitted to a weight or a consumption.
    """
    fit_to = batch[0].run.fit_to
    if fit_to in ("Weight", "Consumption"):
        return simulate(stanzas, p=fitted_p)
    amount = _amount(batch)
    if fit_to == "Ration":
        return simulate(stanzas, ration_share=amount / 100)
    return simulate(stanzas, p=amount) if fit_to == "p-value" else simulate(stanzas, ration_g=amount)


def daily_p(batch: Sequence[Ready], budget: Budget) -> np.ndarray:
    """Return the p at which each run fed, as (days, runs), including the day on which it failed."""
    fit_to = batch[0].run.fit_to
    if budget.ok.all() or fit_to in ("Weight", "Consumption"):
        return budget.p
    amount = _amount(batch)[: len(budget.p)]
    weight_g = budget.weight_g[:-1]
    if fit_to == "p-value":
        return np.where(np.isnan(weight_g), np.nan, amount)
    with np.errstate(all="ignore"):
        most_g = Rates(budget.stanzas).most_eaten_g(slice(None), np.log(weight_g))
        return (amount * weight_g / 100 if fit_to == "Ration" else amount) / most_g


def _amount(batch: Sequence[Ready]) -> np.ndarray:
    """Return each run's given p or ration as (days, runs), from its cell or else from its file by day."""
    amount = np.array([ready.run.value for ready in batch])
    return np.where(np.isnan(amount), _daily(batch, _named(batch, "fit.to.value")), amount)


def _named(batch: Sequence[Ready], column: str) -> list[Input | None]:
    """Return each run's input from this column of the design, or None for a run that has none."""
    return [ready.inputs.get(column) for ready in batch]


def to_the_morning_after(table: Input, days: range) -> np.ndarray:
    """Return a one-column table's values on these days and on one day more.

    If the file ends on the last of the days, its last slope is continued.
    """
    listed = table.during(range(days.start, days.stop + 1))
    return listed if len(listed) > len(days) else np.append(listed, 2 * listed[-1] - table.values[-2:][0])


def _daily(
    batch: Sequence[Ready],
    inputs: Sequence[Input | None],
    during: Callable[[Input, range], np.ndarray] = Input.during,
    blank: float = 0.0,
) -> np.ndarray:
    """Return the runs' inputs side by side as (days, runs), each counted from its run's first day.

    `during` cuts a run's days out of its input. `blank` fills the days after a run's end, and runs without
    the input. An axis along which nothing differs may have length 1.
    """
    if not any(inputs):
        return np.full((1, 1), blank)
    distinct: dict[tuple[Input | None, range], int] = {}
    chosen = [
        distinct.setdefault((source, ready.run.days), len(distinct))
        for source, ready in zip(inputs, batch, strict=True)
    ]
    table = np.full((1 + max(len(days) for _, days in distinct), len(distinct)), blank)
    for column, (source, days) in enumerate(distinct):
        if source:
            values = during(source, days).ravel()
            table[: len(values), column] = values
    return table if len(distinct) == 1 else np.take(table, chosen, axis=1)


def sub_models(ready: Ready, budget: Budget, stanza: int) -> dict[str, np.ndarray]:
    """Return a run's daily columns for its population, each prey, and its nutrients and contaminant.

    `stanza` is the run's position in `budget`. The last two are there only if the design asks for them.
    """
    run = ready.run
    days = len(run.days)
    consumption_g = budget.consumption_g[:days, stanza]
    weight_g = budget.weight_g[: days + 1, stanza]
    eaten_g = consumption_g[:, None] * ready.series("Diet_File")
    number = run.start_number * (np.ones(days + 1) if ready.alive is None else ready.alive)
    columns = {
        "start_number": number[:-1],
        "end_number": number[1:],
        "population_consumption_g": number[:-1] * consumption_g,
    }
    for prey, grams in zip(ready.inputs["Diet_File"].names, eaten_g.T, strict=True):
        columns[f"eaten_{prey}_g"] = columns.get(f"eaten_{prey}_g", 0) + grams
    if run.has_nutrients:
        for nutrient, prefix in NUTRIENTS.items():
            in_prey = ready.series(f"{prefix}_Co_Prey_File")
            assimilation = ready.series(f"{prefix}_Ae_File")
            in_predator = ready.series(f"{prefix}_Co_Pred_File")
            terms = nutrient_budget(eaten_g, in_prey, assimilation, weight_g, in_predator)
            columns |= {f"{nutrient}_{term}_g": grams for term, grams in terms.items()}
    if run.contaminant_model:
        uptake_ug, loss_share = _contaminant_flows(ready, budget, stanza, eaten_g, weight_g[:-1])
        burden_ug = body_burden_ug(run.start_contaminant_ug_g * weight_g[0], uptake_ug, loss_share)
        columns |= {
            "contaminant_ug": burden_ug[1:],
            "contaminant_ug_g": burden_ug[1:] / weight_g[1:],
            "contaminant_uptake_ug": uptake_ug,
            "contaminant_loss_ug": burden_ug[:-1] * loss_share,
        }
    return columns


def _contaminant_flows(
    ready: Ready, budget: Budget, stanza: int, eaten_g: np.ndarray, weight_g: np.ndarray
) -> tuple[np.ndarray, Number]:
    """Return the micrograms of contaminant taken up each day, and the share of the burden lost each day.

    `eaten_g` is (days, prey), and `weight_g` is the weight at the start of each day.
    """
    run = ready.run
    days = len(weight_g)
    retained = ready.series("Contam_TE_File" if run.contaminant_model == 1 else "Contam_assim_File")
    burnt_j = budget.energy_j["respiration"][:days, stanza] + budget.energy_j["digestion"][:days, stanza]
    return contaminant_flows(
        run.contaminant_model,
        np.sum(eaten_g * ready.series("Contam_Prey_C_File") * retained, axis=1),
        weight_g=weight_g,
        temperature_c=np.minimum(ready.series("T_File"), run.warmest_c),
        oxygen_g=burnt_j / ready.species.oxycal,
        gills=run.gills,
    )
