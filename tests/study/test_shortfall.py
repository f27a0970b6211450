import numpy as np
import pytest
from scipy.stats import norm

from piscivore.model.changes import lognormal_sigma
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


def test_the_surveys_errors_are_listed_as_sources(lake, draws):
    table = with_lake_errors(lake, draws.errors.table).query("input == 'prey standing stock'")
    # Cyterski (1999), Table 1.2: 37 kg/ha with a standard error of 4.5.
    assert table[["applies_to", "size", "basis"]].to_numpy()[0].tolist() == ["alewife", "CV 12.2%", "source"]
