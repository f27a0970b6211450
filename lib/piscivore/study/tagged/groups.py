"""Mean p by site and season, the differences between them, and the effects of covariates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from piscivore.model.mixed_model import MixedFit, fit_mixed
from piscivore.model.stanzas import OK
from piscivore.settings.study import Study
from piscivore.study.tagged.intervals import ALL, SEVERAL, covariate_names

CELL = ["site", "season"]


@dataclass(frozen=True)
class GroupModel:
    """This holds a mean p for each site and season that has intervals, at the average of the covariates."""

    rows: pd.DataFrame
    """The intervals in the model, each with its `fitted` mean and its `residual` in standard deviations."""
    cells: pd.DataFrame
    covariates: pd.DataFrame
    fit: MixedFit
    df: float
    lacking: int
    """How many intervals were left out for want of a covariate."""

    def means(self) -> pd.DataFrame:
        """Return p with 95% limits by site and season, and pooled over either or both as `all`.

        A site's `all` weighs its seasons as the whole study's intervals do, and a season's its sites
        likewise.
        """
        cells = self.cells
        rows = self.rows
        by_site, by_season = (cells.groupby(name)["intervals"].transform("sum") for name in CELL)
        # Each entry says which labels are pooled, and how much each cell then weighs.
        pooled = [({"site": ALL, "season": ALL}, cells["intervals"]), ({"site": ALL}, by_site)]
        if (cells["site"] != ALL).any():
            pooled += [({"season": ALL}, by_season), ({}, 1)]
        terms = pd.concat(cells.assign(**over, weight=weight) for over, weight in pooled)
        terms["weight"] /= terms.groupby(CELL)["weight"].transform("sum")
        counts = pd.concat(_counts(rows.assign(**over)) for over, _ in pooled)
        means = counts.join(self._estimate(terms, CELL, "p")).reset_index()
        order = {name: place for place, name in enumerate([ALL, *rows["season"].cat.categories])}
        means = means.iloc[np.lexsort((means["season"].map(order), means["site"], means["site"] != ALL))]
        return means[[*CELL, "fish", "intervals", "p", "lower", "upper", "years"]].reset_index(drop=True)

    def differences(self) -> pd.DataFrame:
        """Return the differences in p between each two sites, and between each two seasons within sites.

        Sites are compared within each season, and over the seasons that they share. `differs` says that
        Holm's test, which allows for the number of such comparisons, is passed at 5%.
        """
        cells = self.cells
        long = self.rows["season"] == SEVERAL
        # Intervals of several seasons seldom span the same ones, unless the sampling is yearly.
        ordinary = cells[cells["season"] != SEVERAL]
        sites = _pairs(cells if long.mean() > 0.5 else ordinary, "site", "season")
        families = [sites.assign(shared=ALL), sites, _pairs(ordinary, "season", "site").assign(shared=ALL)]
        table = pd.concat([_with_holm(self._differences(pairs)) for pairs in families], ignore_index=True)
        return table.assign(differs=table["holm_p_value"] < 0.05)

    def effects(self) -> pd.DataFrame:
        """Return the change in p for each covariate; NaN for one that sites, seasons or others explain."""
        terms = self.covariates.dropna(subset="effect").assign(weight=1.0)
        found = self._estimate(terms, ["covariate", "per"], "change_in_p")
        return self.covariates[["covariate", "per"]].join(found, on=["covariate", "per"])

    def _differences(self, pairs: pd.DataFrame) -> pd.DataFrame:
        """Return the difference in p for each comparison in `pairs`, largest first, with the higher p as
        `first`.

        Pairs of cells that belong to one comparison are averaged, each weighted by its precision.
        """
        by = ["compared", "shared", "name", "name_other"]
        variance = np.nan_to_num(np.diag(self.fit.covariance), nan=1)
        weight = 1 / (variance[pairs["effect"]] + variance[pairs["effect_other"]])
        pairs = pairs.assign(weight=weight)
        pairs["weight"] /= pairs.groupby(by)["weight"].transform("sum")
        terms = pd.concat([pairs, pairs.assign(effect=pairs["effect_other"], weight=-pairs["weight"])])
        found = self._estimate(terms, by, "difference").join(pairs.groupby(by)["covers"].agg(", ".join))
        found = found.reset_index().set_axis(
            ["compared", "within", "first", "second", *found.columns], axis=1
        )
        swapped = found.rename(columns={"first": "second", "second": "first"}).assign(
            difference=-found["difference"], lower=-found["upper"], upper=-found["lower"]
        )
        found = pd.concat([found[found["difference"] >= 0], swapped[swapped["difference"] > 0]])
        return found.sort_values("difference", ascending=False, kind="stable")

    def _estimate(self, terms: pd.DataFrame, by: list[str], name: str) -> pd.DataFrame:
        """Return a weighted sum of the model's effects for each value of `by`, with 95% limits and a
        p-value.

        Each row of `terms` has the number of an `effect` and its `weight`. The sum's column is called
        `name`.
        """
        terms = terms[[*by, "effect", "weight"]].astype({"effect": int})
        both = terms.merge(terms, on=by)
        both["part"] = (
            both["weight_x"] * both["weight_y"] * self.fit.covariance[both["effect_x"], both["effect_y"]]
        )
        terms["part"] = terms["weight"] * self.fit.effects[terms["effect"]]
        value, variance = (parts.groupby(by, sort=False)["part"].sum(min_count=1) for parts in (terms, both))
        reach = scipy.special.stdtrit(self.df, 0.975) * variance**0.5
        p_value = 2 * scipy.special.stdtr(self.df, -value.abs() / variance**0.5)
        return pd.DataFrame({name: value, "lower": value - reach, "upper": value + reach, "p_value": p_value})


def fit_groups(study: Study, intervals: pd.DataFrame) -> GroupModel:
    """Return the mixed model of tagged fish's sound intervals, or without any, the untagged samples'
    means.
    """
    rows = intervals[intervals["status"] == OK]
    tagged = rows["tag"].notna().any()
    rows = rows[rows["tag"].notna()] if tagged else rows
    columns = _covariates(covariate_names(study), rows)
    known = columns.notna().all(axis=1) | (not tagged)
    rows, columns = rows[known], columns[known]
    by_cell = rows.groupby(CELL, observed=True)
    cells = by_cell.size().reset_index(name="intervals").astype({"season": "str"})
    design = np.eye(len(cells))[by_cell.ngroup().to_numpy(int)]
    p = rows["p"].to_numpy(float)
    errors = rows["p_se"].to_numpy(float)
    if tagged and len(rows):
        design, effect = _with_covariates(design, columns)
        fish = pd.factorize(rows["tag"])[0]
        fit = fit_mixed(p, errors, design, fish, pd.factorize(rows["season"])[0])
        # Sites are compared between fish, however often each was caught.
        df = min(len(rows) - design.shape[1], fish.max() + 1 - rows["site"].nunique())
    else:
        effect = [np.nan for _ in columns]
        weight = design.T @ errors**-2
        fit = MixedFit(design.T @ (p / errors**2) / weight, np.diag(1 / weight), 0, errors)
        df = rows["df"].min()
    fitted = design @ fit.effects
    return GroupModel(
        rows.assign(fitted=fitted, residual=(p - fitted) / np.hypot(fit.residual_sd, fit.individual_sd)),
        cells.assign(effect=range(len(cells))),
        pd.DataFrame(list(columns), columns=["covariate", "per"], dtype="str").assign(effect=effect),
        fit,
        df if df > 0 else np.nan,
        int((~known).sum()),
    )


def _with_covariates(design: np.ndarray, columns: pd.DataFrame) -> tuple[np.ndarray, list[float]]:
    """Return the design matrix with the centred covariates added, and the column that each was given.

    A covariate that the columns before it already explain is left out, and its column is NaN.
    """
    positions: list[float] = []
    for _, column in columns.items():
        wider = np.column_stack([design, column - column.mean()])
        scaled = wider / np.abs(wider).max(axis=0, initial=1e-300)
        if np.linalg.matrix_rank(scaled, tol=1e-8) == wider.shape[1]:
            positions.append(design.shape[1])
            design = wider
        else:
            positions.append(np.nan)
    return design, positions


def _with_holm(differences: pd.DataFrame) -> pd.DataFrame:
    """Return one family of differences with `holm_p_value`, which allows for their number."""
    from statsmodels.stats.multitest import multipletests  # slow to import

    if differences.empty:
        return differences.assign(holm_p_value=np.nan)
    return differences.assign(holm_p_value=multipletests(differences["p_value"].fillna(1), method="holm")[1])


def _covariates(names: list[str], rows: pd.DataFrame) -> pd.DataFrame:
    """Return the named covariates of these intervals as numbers, in columns headed by (covariate, step)."""
    columns = {}
    for name in names:
        if name == "size":
            columns[name, "a doubling of weight"] = np.log2(rows["start_weight_g"])
        elif name == "temperature":
            columns[name, "1 °C more"] = rows["temperature_c"]
        else:
            for step, column in _steps(rows[f"covariate_{name}"]).items():
                columns[name, step] = column
    return pd.DataFrame(columns, index=rows.index)


def _steps(values: pd.Series) -> dict[str, pd.Series]:
    """Return a covariate as columns of numbers, each under the words for a step of 1 in it.

    Numbers are kept. Names give a column of 0 and 1 for each but the commonest, or zeros if all are alike.
    """
    if values.dtype.kind in "fi":
        return {"one unit more": values.astype(float)}
    if values.nunique() < 2:
        return {"one unit more": pd.Series(0.0, values.index).mask(values.isna())}
    usual, *others = values.value_counts().index
    return {
        f"{other} in place of {usual}": (values == other).astype(float).mask(values.isna())
        for other in others
    }


def _pairs(cells: pd.DataFrame, compared: str, shared: str) -> pd.DataFrame:
    """Return a row for each two cells that differ in the column `compared` and agree in the column
    `shared`.
    """
    cells = cells.rename(columns={compared: "name", shared: "shared"})
    pairs = cells.merge(cells, on="shared", suffixes=("", "_other"))
    pairs = pairs[pairs["effect"] < pairs["effect_other"]]
    return pairs.assign(compared=f"{compared}s", covers=pairs["shared"])


def _counts(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the number of fish and of intervals, and their years, for each site and season.

    A tagged fish counts once, and untagged fish count once for each sample.
    """
    ends = [rows.assign(row=rows[f"{end}_row"], fish=rows[f"{end}_fish"]) for end in ("start", "end")]
    weighings = pd.concat(ends).astype({"season": "str"})
    weighings["who"] = weighings["tag"].astype(object).fillna(weighings["row"])
    weighings["year"] = (
        weighings["start_date"] + (weighings["end_date"] - weighings["start_date"]) / 2
    ).dt.year
    by_cell = weighings.groupby(CELL)
    return pd.DataFrame(
        {
            "fish": weighings.drop_duplicates([*CELL, "who"]).groupby(CELL)["fish"].sum(),
            "intervals": by_cell.size() // 2,
            "years": by_cell["year"].agg(lambda years: ", ".join(map(str, sorted(set(years))))),
        }
    )
