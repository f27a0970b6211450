from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from piscivore.model.changes import lognormal_sigma
from piscivore.settings.availability import OtherPredator
from piscivore.settings.prey_supply import StandingStock
from piscivore.settings.uncertainty import Uncertainty
from piscivore.shipped import PARAMS
from piscivore.study.loading import load_study
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.supply.prey_supply import build_supply
from piscivore.study.supply.supply_and_demand import available_to_adults, in_poor_and_good_years
from piscivore.study.uncertainty.draws import run_draws
from piscivore.study.uncertainty.shortfall import chance_of_shortfall, with_lake_errors
from uncertainty_examples import only


@pytest.fixture(scope="module")
def lake():
    shipped = load_study(PARAMS / "smith_mountain_lake.yml")
    section = Uncertainty(**only(300, abundance={"cv": 0.4}), workers=1)
    return shipped.model_copy(update={"uncertainty": section})


@pytest.fixture(scope="module")
def draws(lake):
    return run_draws(lake)


def test_the_chance_of_a_shortfall_matches_a_closed_form(lake, draws):
    """With lognormal errors of abundance and of the surveyed stock, supply over demand is lognormal too."""
    feeding, stock = fit_schedule(draws.layout.schedule), build_supply(lake).standing_stock
    balance = in_poor_and_good_years(available_to_adults(lake, feeding), stock)
    survey_cv = balance["prey"].map(stock["se_kg_ha"] / stock["mean_kg_ha"])
    sigma = np.hypot(lognormal_sigma(0.4), lognormal_sigma(survey_cv))
    expected = 100 * norm.cdf(-np.log(balance["supply_to_demand"]) / sigma)
    chances = chance_of_shortfall(draws, feeding)
    assert expected.max() > 40
    # Three binomial standard errors of 300 draws.
    assert chances["chance_alone_percent"].to_numpy() == pytest.approx(expected, abs=8.7)
    assert (chances["chance_shared_percent"] >= chances["chance_alone_percent"]).all()
    clear = balance["margin_percent"].abs() > 20
    assert ((chances["chance_shared_percent"] > 50) == (balance["margin_percent"] < 0))[clear].all()


def with_exact_demand(draws, **changes):
    """20,000 draws in which the modelled predators eat their point estimate, of a study with some changes."""
    layout, estimate = draws.layout, draws.layout.estimate
    many = {name: getattr(estimate, name).repeat(20_000, axis=0) for name in ("one_fish_g", "population_kg")}
    study = layout.study.model_copy(update=changes)
    exact = replace(draws, layout=replace(layout, study=study), eaten=replace(estimate, **many))
    feeding, stock = fit_schedule(layout.schedule), build_supply(study).standing_stock
    balance = in_poor_and_good_years(available_to_adults(study, feeding), stock)
    return chance_of_shortfall(exact, feeding)["chance_shared_percent"].to_numpy(), balance, stock


def test_the_prey_in_other_habitat_rises_and_falls_with_the_stock(draws):
    """Prey is short if the stock's factor is under demand/available or all eaten/(available + apart)."""
    chances, balance, stock = with_exact_demand(draws)
    in_all = balance.eval("(demand_kg_ha + others_kg_ha) / (available_kg_ha + apart_kg_ha)")
    sigma = lognormal_sigma(balance["prey"].map(stock["se_kg_ha"] / stock["mean_kg_ha"]))
    expected = 100 * norm.cdf(np.log(np.maximum(in_all, 1 / balance["supply_to_demand"])) / sigma)
    assert chances == pytest.approx(expected, abs=1.1)  # three binomial standard errors


def test_another_predators_error_decides_the_chance_where_all_else_is_exact(lake, draws):
    """Prey is short if the catfish's lognormal demand passes what the modelled predators leave."""
    stock = StandingStock(date="25-Aug", mean_kg_ha=40)
    populations = {
        prey: one.model_copy(update={"standing_stock": stock})
        for prey, one in lake.prey_supply.populations.items()
    }
    catfish = OtherPredator(biomass_kg_ha=10, yearly_ration=2, diet={"alewife": 1})
    chances, balance, _ = with_exact_demand(
        draws,
        prey_supply=lake.prey_supply.model_copy(update={"populations": populations}),
        other_predators={"catfish": catfish},
        uncertainty=Uncertainty(**only(other_predators={"cv": 0.5})),
    )
    alewife = balance.query("prey == 'alewife'")
    spare_kg_ha = alewife.eval("available_kg_ha + apart_kg_ha - demand_kg_ha - (others_kg_ha - 20)")
    expected = 100 * norm.sf(np.log(spare_kg_ha / 20) / lognormal_sigma(0.5))
    assert expected.min() > 10 and expected.max() < 90
    assert chances[alewife.index] == pytest.approx(expected, abs=1.1)


def test_the_surveys_errors_are_listed_as_sources(lake, draws):
    table = with_lake_errors(lake, draws.errors.table).query("input == 'prey standing stock'")
    # Cyterski (1999), Table 1.2: 37 kg/ha with a standard error of 4.5.
    assert table[["applies_to", "size", "basis"]].to_numpy()[0].tolist() == ["alewife", "CV 12.2%", "source"]
