from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from model.engine_examples import BASS, EVERY_KIND, ON_LINES, SIMPLE, WASTEFUL, YEAR_C, YOUNG_BASS
from piscivore.model import physiology
from piscivore.model.budget import growth_at_start_weight_g, simulate
from piscivore.model.fitting import fit_p
from piscivore.model.stanzas import Stanzas, WithinDay

pytestmark = pytest.mark.filterwarnings("error")
LOSSES = ("egestion", "excretion", "digestion", "respiration", "spawning")


def on_day(day, value, days=365):
    return np.where(np.arange(days)[:, None] == day, value, 0.0)


def test_growth_follows_the_closed_form():
    budget = simulate(Stanzas(SIMPLE, 100, 50, 10, 4000), p=0.75)
    # Each day: 0.015 g/g of food worth its weight, less 40 J/g of 4,000.
    assert budget.weight_g[:, 0] == pytest.approx(100 * 1.005 ** np.arange(51), rel=1e-12)
    assert budget.consumption_g.sum() == pytest.approx(1.5 * (1.005**50 - 1) / 0.005, rel=1e-12)


def test_temperature_curves_pass_through_their_defining_points():
    at = np.array([BASS.cq, BASS.cto])
    assert physiology.thornton_lessem(at, BASS.ck1, BASS.cq, BASS.cto) == pytest.approx([BASS.ck1, 0.98])
    assert physiology.kitchell(np.array([23.0, 28.0, 40.0]), 2.3, 23, 28) == pytest.approx([1, 0, 0])


@pytest.mark.parametrize("growth", ["ratio", "conserving"])
@pytest.mark.parametrize("species", EVERY_KIND)
def test_the_budget_closes_every_day(species, growth):
    given = np.linspace(5000, 6500, 366)[:, None] if species.prededeq == 1 else None
    stanzas = Stanzas(
        species, [100, 140], [365, 200], YEAR_C, 4800, given,
        indigestible_share=0.05, spawn_share=on_day(120, 0.1), growth=growth,
    )  # fmt: skip
    budget = simulate(stanzas, p=0.6)
    weight, density, joules = budget.weight_g, budget.predator_energy_j_g, budget.energy_j
    if given is not None:
        assert density[:, 0] == pytest.approx(given[:, 0], rel=1e-12)
    stored = (
        np.diff(weight * density, axis=0)
        if growth == "conserving"
        else np.diff(weight, axis=0) * density[:-1]
    )
    assert budget.ok.all()
    assert joules["consumption"] == pytest.approx(budget.consumption_g * 4800)
    assert joules["consumption"] - sum(joules[term] for term in LOSSES) == pytest.approx(stored, abs=1e-6)
    assert joules["growth"] == pytest.approx(stored, abs=1e-6)
    assert np.count_nonzero(joules["spawning"]) == 2


def test_the_two_kinds_of_growth_agree_only_while_energy_density_is_constant():
    def end_weight(growth, density):
        return simulate(Stanzas(SIMPLE, 100, 10, 10, 4000, density, growth=growth), p=0.5).end_weight_g[0]

    assert end_weight("ratio", 4000) == end_weight("conserving", 4000) == pytest.approx(100)
    fattening = np.linspace(4000, 5000, 11)[:, None]
    assert end_weight("ratio", fattening) == pytest.approx(100)
    assert end_weight("conserving", fattening) == pytest.approx(80)


def test_a_life_stage_switches_within_a_stanza():
    stage = (np.arange(365)[:, None] >= 100).astype(int)
    whole = simulate(Stanzas((YOUNG_BASS, BASS), 20, 365, YEAR_C, 4800, stage=stage), p=0.5)
    young = simulate(Stanzas(YOUNG_BASS, 20, 100, YEAR_C, 4800), p=0.5)
    old = simulate(Stanzas(BASS, young.end_weight_g, 265, YEAR_C[100:], 4800), p=0.5)
    assert whole.end_weight_g == pytest.approx(old.end_weight_g, rel=1e-12)


def test_what_lies_past_a_stanzas_end_is_ignored():
    past = np.arange(20)[:, None] >= np.array([10, 20])
    stanzas = Stanzas(
        (SIMPLE, BASS), [100, 100], [10, 20], np.where(past, np.nan, 10), 4000,
        stage=past.astype(int), growth="conserving",
    )  # fmt: skip
    budget = simulate(stanzas, p=0.75)
    assert budget.end_weight_g == pytest.approx([100 * 1.005**10, 100 * 1.005**20])
    assert not budget.consumption_g[past].any()
    assert not budget.energy_j["respiration"][past].any()


def test_spawning_sheds_a_line_of_the_weight_and_never_adds_any():
    stanzas = Stanzas(
        SIMPLE, [2000, 500], 3, 10, 4000, spawn_share=on_day(1, 0.111, 3), spawn_offset_g=-72.04
    )
    assert simulate(stanzas, p=0.5).end_weight_g == pytest.approx([2000 - (222 - 72.04), 500])


def test_a_ration_in_grams_or_as_a_share_gives_the_growth_of_its_p():
    stanzas = Stanzas(WASTEFUL, 100, 365, YEAR_C, 4800)
    daily_p = np.linspace(0, 1.2, 365)[:, None]
    by_p = simulate(stanzas, p=daily_p)
    by_grams = simulate(stanzas, ration_g=by_p.consumption_g)
    by_share = simulate(stanzas, ration_share=by_p.consumption_g / by_p.weight_g[:-1])
    for budget in (by_grams, by_share):
        assert budget.p == pytest.approx(daily_p)
        assert budget.mean_p == pytest.approx(0.6)
        assert budget.end_weight_g == pytest.approx(by_p.end_weight_g)


def test_a_fish_crosses_a_step_between_its_energy_lines_without_losing_energy():
    stepped = replace(ON_LINES, alpha2=ON_LINES.alpha2 * 1.06)
    budget = simulate(Stanzas(stepped, 140, 200, 15, 4800, growth="conserving"), p=0.4)
    weight = budget.weight_g[:, 0]
    assert np.all(np.diff(weight) >= 0)
    assert np.count_nonzero(weight == 150) > 1
    end_j = weight[-1] * (stepped.alpha2 + stepped.beta2 * weight[-1])
    assert weight[-1] > 160
    assert end_j == pytest.approx(140 * 5280 + budget.energy_j["growth"].sum())


def test_each_failure_names_its_day_and_stops_no_other_stanza():
    temperature = np.full((30, 5), 15.0)
    temperature[4, 1], temperature[6, 2], temperature[8, 3] = 0, 29, np.nan
    budget = simulate(
        Stanzas(WASTEFUL, [100, 100, 100, 100, 1e-9], 30, temperature, 4800), ration_g=[1, 1, 1, 1, 0]
    )
    assert list(budget.status) == ["ok", "too cold", "cannot feed", "undefined", "starved"]
    assert "day 5" in budget.explain(1)
    assert "day 106" in budget.explain(2, first_day=100)
    assert "2020-03-01" in budget.explain(3, first_day=date(2020, 2, 22))
    assert budget.explain(0) == ""
    assert np.isfinite(budget.weight_g[:5, 1]).all()
    assert np.isnan(budget.end_weight_g[1:]).all()


def test_in_freezing_water_only_the_waste_terms_are_taken_at_the_floor():
    """Closed form: at a floor of 1 C, T^FB is 1, so the share egested is FA exp(FG p)."""
    temperature = np.array([[-0.1, 0.0, 1e-4, 0.9, 1.0, 4.0]]).T
    stanzas = Stanzas(
        (WASTEFUL, BASS), [100] * 3, [6, 2, 6], temperature, 4800, None, [0, 0, 1], waste_floor_c=1
    )
    budget = simulate(stanzas, p=0.5)
    egested = budget.energy_j["egestion"][:, 0] / budget.energy_j["consumption"][:, 0]
    assert egested == pytest.approx(0.16 * np.exp(0.63 * 0.5) * np.array([1, 1, 1, 1, 1, 4**-0.22]))
    assert budget.consumption_g[3, 0] > budget.consumption_g[0, 0]
    assert stanzas.take(np.array([0, 1, 2])).floored().sum(axis=0).tolist() == [4, 2, 0]


def test_zero_degrees_to_a_positive_power_is_zero():
    budget = simulate(Stanzas(replace(WASTEFUL, egeq=1), 100, 3, 0, 4800), p=0.5)
    assert budget.ok.all()
    assert not budget.energy_j["excretion"].any()


def test_a_ration_in_water_too_warm_to_feed_in_is_eaten_if_no_equation_needs_p():
    budget = simulate(Stanzas(replace(WASTEFUL, egeq=1, exeq=1), 100, 2, 29, 4800), ration_g=1)
    assert budget.ok.all()
    assert budget.energy_j["egestion"][:, 0] == pytest.approx([0.16 * 4800] * 2)


def test_a_capped_ration_is_cut_to_what_the_fish_can_eat():
    """Closed form: this fish eats at most 2% of its weight, and spends 1%."""
    budget = simulate(Stanzas(SIMPLE, [100, 100], 5, 10, 4000), ration_share=[0.015, 0.5], capped=True)
    assert budget.end_weight_g == pytest.approx([100 * 1.005**5, 100 * 1.01**5], rel=1e-12)


@pytest.mark.parametrize("species", EVERY_KIND)
def test_rates_averaged_within_a_day_give_the_mean_of_each_part_s_growth(species):
    parts_c, share = np.array([0.2, 20, 29]), np.array([0.2, 0.5, 0.3])
    apart = simulate(Stanzas(species, [100] * 3, 1, parts_c, 4800), p=0.6)
    within_day = WithinDay(parts_c[None, None], share[None, None])
    stanzas = Stanzas(species, 100, 1, parts_c @ share, 4800, within_day=within_day)
    budget = simulate(stanzas, p=0.6)
    assert budget.end_weight_g[0] == pytest.approx(apart.end_weight_g @ share, rel=1e-12)
    assert budget.energy_j["egestion"][0] == pytest.approx(apart.energy_j["egestion"] @ share, rel=1e-12)
    assert fit_p(stanzas, end_weight_g=budget.end_weight_g).p[0] == pytest.approx(0.6, rel=1e-6)


@pytest.mark.parametrize("growth", ["ratio", "conserving"])
@pytest.mark.parametrize("species", EVERY_KIND)
def test_growth_at_the_start_weight_is_that_of_a_stanza_of_one_day(species, growth):
    each_day = simulate(Stanzas(species, [140] * 365, 1, YEAR_C.T, 4800, growth=growth), p=0.6)
    gain_g = growth_at_start_weight_g(Stanzas(species, 140, 365, YEAR_C, 4800, growth=growth), "p", 0.6)
    assert gain_g[:, 0] == pytest.approx(each_day.end_weight_g - 140, abs=1e-10)


def test_a_series_of_days_given_as_a_row_is_refused():
    with pytest.raises(ValueError, match="as a column"):
        Stanzas(BASS, 100, 365, YEAR_C[:, 0], 4800)
    with pytest.raises(ValueError, match="365 days"):
        Stanzas(BASS, 100, 365, YEAR_C[:100], 4800)
