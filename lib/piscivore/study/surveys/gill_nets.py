"""Yearly indices of a predator's numbers from gill nets, and of its main prey from trawls."""

from dataclasses import dataclass

import pandas as pd
import scipy

from piscivore.files.checked_tables import Table
from piscivore.files.problems import InputError, Problem, Problems
from piscivore.model.growth import STAGES, life_stage
from piscivore.model.survey_indices import corrected_catch, density_from_catch, trawl_density
from piscivore.model.trends import FEWEST_POINTS
from piscivore.settings.study import Study
from piscivore.settings.surveys import GillNets, Trawls
from piscivore.study.surveys.settings import adult_length_mm, surveys_of, yearly_volume

PLACE = ["year", "site"]


@dataclass(frozen=True)
class Calibration:
    """Acoustic density (fish/m3) as a straight line of the corrected catch per net and night."""

    pairs: pd.DataFrame
    slope: float
    intercept: float
    r_squared: float


def _netted(table: Table, nets: GillNets) -> pd.DataFrame:
    """Return a table's rows, or raise InputError for those of a site and year in which no nets were set."""
    rows = table.read().fillna({"site": ""})
    problems = Problems()
    is_netted = pd.MultiIndex.from_frame(rows[PLACE]).isin(_effort(nets).index)
    for row, year, site in rows.loc[~is_netted, PLACE].drop_duplicates().itertuples():
        where = f"at '{site}'" if site else "without a site"
        what = f"No nets were set in {year} {where}."
        problems.error(
            table.label, f"row {row}", what, f"Give it a year and site that {nets.effort.label} lists."
        )
    problems.raise_errors()
    return rows


def _effort(nets: GillNets) -> pd.Series:
    """Return the net nights by year and site. A blank site is the empty text."""
    return nets.effort.read().fillna({"site": ""}).set_index(PLACE)["net_nights"]


def _catch(nets: GillNets) -> pd.DataFrame:
    """Return the rows of the catch, with `number` corrected for the nets' selectivity where that is given."""
    catch = _netted(nets.catch, nets).fillna({"number": 1})
    if nets.selectivity:
        curve = nets.selectivity.read().sort_values("length_mm")
        catch["number"] = corrected_catch(
            catch["number"], catch["length_mm"], curve["length_mm"], curve["selectivity"]
        )
    return catch


def calibrate(nets: GillNets) -> Calibration:
    """Return the regression of acoustic density on the catch at the same places (Vatland et al. 2008)."""
    effort = _effort(nets)
    catch_per_net = _catch(nets).groupby(PLACE)["number"].sum().reindex(effort.index, fill_value=0) / effort
    pairs = _netted(nets.acoustics, nets).join(catch_per_net.rename("catch_per_net"), on=PLACE)
    if len(pairs) < FEWEST_POINTS or pairs["catch_per_net"].nunique() < 2:
        what = f"Calibrating the nets needs {FEWEST_POINTS} or more densities, at sites whose catches differ."
        raise InputError(
            Problem(nets.acoustics.label, "", what, "Add surveys, or give abundance.numbers instead.")
        )
    line = scipy.stats.linregress(pairs["catch_per_net"], pairs["fish_per_m3"])
    if line.slope <= 0:
        what = "Density does not rise with the gill-net catch, so the catch cannot stand for it."
        raise InputError(
            Problem(nets.acoustics.label, "", what, "Check the sites, or give abundance.numbers instead.")
        )
    return Calibration(
        pairs.reset_index(drop=True), float(line.slope), float(line.intercept), float(line.rvalue**2)
    )


def predator_index(study: Study, name: str) -> pd.DataFrame | None:
    """Return the predator's `number` by year and stage from its gill nets, or None if it has none.

    Beside it are the steps on the way: the lake's catch per net, density and volume, and the stage's share.
    """
    nets = surveys_of(study, name).gill_nets
    if nets is None:
        return None
    catch = _catch(nets)
    line = calibrate(nets)
    effort = _effort(nets).groupby("year").sum()
    is_young = (catch["age"] == 0).fillna(catch["length_mm"] < nets.young_below_mm)
    catch["cohort"] = life_stage(is_young, catch["length_mm"], adult_length_mm(study, name))
    by_stage = catch.groupby(["year", "cohort"])["number"].sum().unstack(fill_value=0)
    by_stage = by_stage.reindex(index=effort.index, columns=list(STAGES), fill_value=0)

    years = (by_stage.sum(axis=1) / effort).to_frame("catch_per_net")
    years["fish_per_m3"] = density_from_catch(years["catch_per_net"], line.slope, line.intercept)
    years["volume_m3"] = yearly_volume(nets.volumes, years.index, {nets.max_depth_m: 1})
    # A year whose nets came up empty says nothing about the stages: it takes the shares of all years.
    shares = by_stage.div(by_stage.sum(axis=1), axis=0).fillna(by_stage.sum() / by_stage.sum().sum())
    index = years.reset_index().merge(shares.stack().reset_index(name="share"), on="year")
    index["number"] = index["fish_per_m3"] * index["volume_m3"] * index["share"]
    return index[["year", "cohort", "catch_per_net", "fish_per_m3", "volume_m3", "share", "number"]]


def survey_numbers(study: Study, name: str) -> pd.DataFrame | None:
    """Return an abundance table (`cohort`, `year`, `number`) from gill nets, or None without them."""
    index = predator_index(study, name)
    return None if index is None else index[["cohort", "year", "number"]].astype({"year": "Int64"})


def prey_index(study: Study) -> pd.DataFrame | None:
    """Return the main prey's `biomass_kg` by `year`, as given or from trawls, or None with neither.

    From trawls, the table also has the density, volume and number that lead to it.
    """
    surveys = study.prey_surveys
    if surveys and surveys.biomass:
        return surveys.biomass.read().dropna(subset="biomass_kg").sort_values("year", ignore_index=True)
    return _trawl_index(surveys.trawls) if surveys and surveys.trawls else None


def _trawl_index(trawls: Trawls) -> pd.DataFrame:
    """Return each year's density, volume, number and biomass of prey. Every site counts the same."""
    tows = trawls.tows.read()
    tows["fish_per_m3"] = trawl_density(tows["number"], tows["filtered_m3"])
    by_site = tows.groupby(["year", "site"], dropna=False)["fish_per_m3"].mean()
    index = by_site.groupby("year").mean().to_frame()
    index["volume_m3"] = yearly_volume(trawls.volumes, index.index, trawls.relative_density)
    index["number"] = index["fish_per_m3"] * index["volume_m3"]
    weight_g = trawls.mean_weight_g or _mean_weight_g(tows, trawls.tows.label)
    index["biomass_kg"] = index["number"] * weight_g / 1000
    return index.reset_index()


def _mean_weight_g(tows: pd.DataFrame, label: str) -> float:
    """Return the mean weight (g) of one trawled fish, as the mean of the years in which any was weighed.

    One weight serves all years, since few surveys weigh every year's catch (Vatland et al. 2008).
    """
    weighed = tows[tows["mean_weight_g"].notna() & (tows["number"] > 0)]
    if weighed.empty:
        fix = "Fill it for some tows, or set prey_surveys.trawls.mean_weight_g."
        raise InputError(Problem(label, "column mean_weight_g", "No catch was weighed.", fix))
    totals = (
        weighed.assign(catch_g=weighed["number"] * weighed["mean_weight_g"])
        .groupby("year")[["catch_g", "number"]]
        .sum()
    )
    return float((totals["catch_g"] / totals["number"]).mean())
