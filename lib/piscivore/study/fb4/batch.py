"""Runs of a design as batches of stanzas."""

from collections.abc import Iterator, Sequence

import numpy as np

from piscivore.model.budget import Budget, simulate
from piscivore.model.species import stack_species
from piscivore.model.stanzas import Stanzas, block_size
from piscivore.study.fb4.checks import Ready


def batches(runs: Sequence[Ready]) -> Iterator[list[Ready]]:
    """Runs that share their equations and kind of fit, in batches of bounded size."""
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
    """The batch as stanzas, which conserve energy as FB4's do."""
    distinct = {id(ready.species): ready.species for ready in batch}
    position = {key: at for at, key in enumerate(distinct)}
    chosen = np.array([position[id(ready.species)] for ready in batch])
    temperature_c = _side_by_side([ready.series("T_File") for ready in batch])
    return Stanzas(
        stack_species(list(distinct.values()), chosen),
        start_weight_g,
        [len(ready.run.days) for ready in batch],
        np.minimum(temperature_c, [ready.run.warmest_c for ready in batch]),
        _side_by_side([ready.prey_energy_j_g.during(ready.run.days) for ready in batch]),
        _side_by_side([_predator_energy_j_g(ready) for ready in batch], np.nan, len(temperature_c) + 1),
        indigestible_share=_side_by_side(
            [_indigestible_share(ready) for ready in batch],
            rows=len(temperature_c),
        ),
        spawn_share=_side_by_side(
            [ready.series("Reprod_File") if ready.run.spawns else None for ready in batch],
            rows=len(temperature_c),
        ),
        growth="conserving",
    )


def feed(batch: Sequence[Ready], stanzas: Stanzas, fitted_p: np.ndarray) -> Budget:
    """Grow the batch on the p or ration that its design gives, or else on the fitted p."""
    fit_to = batch[0].run.fit_to
    if fit_to in ("Weight", "Consumption"):
        return simulate(stanzas, p=fitted_p)
    amount = np.array([ready.run.value for ready in batch])
    by_day = [ready.series("fit.to.value") if "fit.to.value" in ready.inputs else None for ready in batch]
    amount = np.where(np.isnan(amount), _side_by_side(by_day, rows=stanzas.longest), amount)
    if fit_to == "Ration":
        return simulate(stanzas, ration_share=amount / 100)
    return simulate(stanzas, p=amount) if fit_to == "p-value" else simulate(stanzas, ration_g=amount)


def _indigestible_share(ready: Ready) -> np.ndarray | None:
    return ready.indigestible_share.during(ready.run.days) if ready.indigestible_share else None


def _predator_energy_j_g(ready: Ready) -> np.ndarray | None:
    """The run's days and the morning after. Past the end of the file, its last slope continues."""
    if "Pred_E_File" not in ready.inputs:
        return None
    table, days = ready.inputs["Pred_E_File"], ready.run.days
    listed = table.during(range(days.start, days.stop + 1))[:, 0]
    if len(listed) > len(days):
        return listed
    return np.append(listed, 2 * listed[-1] - table.values[-2:, 0][0])


def _side_by_side(series: Sequence[np.ndarray | None], blank: float = 0.0, rows: int = 0) -> np.ndarray:
    """Series of different lengths as the columns of one array."""
    lengths = [len(one) for one in series if one is not None]
    if not lengths:
        return np.full((1, 1), blank)
    table = np.full((len(series), max(rows, *lengths)), blank)
    for row, one in zip(table, series, strict=True):
        if one is not None:
            row[: len(one)] = one
    return np.ascontiguousarray(table.T)
