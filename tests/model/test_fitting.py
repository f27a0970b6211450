from dataclasses import replace

import numpy as np
import pytest

from model.engine_examples import BASS, EVERY_KIND, SIMPLE, WASTEFUL, YEAR_C, YOUNG_BASS
from piscivore.model.budget import simulate
from piscivore.model.fitting import fit_meals, fit_p
from piscivore.model.stanzas import BLOCK, Stanzas

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("growth", ["ratio", "conserving"])
def test_an_adult_striped_bass_matches_an_independent_implementation(growth):
    fit = fit_p(Stanzas(BASS, 2000, 365, YEAR_C, 4800, growth=growth), end_weight_g=3200)
    assert fit.p[0] == pytest.approx(0.3957, abs=0.00005)
    assert fit.consumption_g[0] == pytest.approx(12941, abs=0.5)
    assert fit.end_weight_g[0] == pytest.approx(3200, rel=1e-8)


def test_p_matches_the_closed_form():
    fit = fit_p(Stanzas(SIMPLE, 100, 50, 10, 4000), end_weight_g=150)
    assert fit.p[0] == pytest.approx((1.5 ** (1 / 50) - 1 + 0.01) / 0.02, rel=1e-8)


@pytest.mark.parametrize("growth", ["ratio", "conserving"])
@pytest.mark.parametrize("species", EVERY_KIND)
def test_a_known_p_is_recovered_from_a_larva_to_100_kg(species, growth):
    random = np.random.default_rng(1)
    weight_g, p = np.geomspace(0.01, 1e5, 60), random.uniform(0.3, 1.3, 60)
    stanzas = Stanzas(species, weight_g, random.integers(1, 120, 60), YEAR_C, 4800, growth=growth)
    truth = simulate(stanzas, p=p)
    by_weight = fit_p(stanzas, end_weight_g=truth.end_weight_g)
    assert by_weight.p == pytest.approx(p, rel=1e-5)
    assert simulate(stanzas, p=by_weight.p).end_weight_g == pytest.approx(truth.end_weight_g, rel=1e-8)
    assert fit_p(stanzas, consumption_g=truth.consumption_g.sum(axis=0)).p == pytest.approx(p, rel=1e-8)


@pytest.mark.parametrize("growth", ["ratio", "conserving"])
@pytest.mark.parametrize("species", EVERY_KIND)
def test_a_fit_reports_what_its_p_really_gives(species, growth):
    """Most fits end on a step that no pass confirms. These fish cross a cutoff, and begin to spawn."""
    random, spawns = np.random.default_rng(3), np.arange(120)[:, None] == 80
    start_g = random.uniform(60, 200, 400)
    spawning = {"spawn_share": 0.2 * spawns, "spawn_offset_g": -30 * spawns}
    stanzas = Stanzas(species, start_g, 120, YEAR_C, 4800, growth=growth, **spawning)
    target_g = start_g * random.uniform(0.8, 2, 400)
    fit = fit_p(stanzas, end_weight_g=target_g)
    budget = simulate(stanzas, p=fit.p)
    np.testing.assert_allclose(budget.end_weight_g, target_g, rtol=1e-9)
    np.testing.assert_allclose(budget.consumption_g.sum(axis=0), fit.consumption_g, rtol=1e-9)


def test_a_stanza_alone_equals_the_same_stanza_in_a_batch():
    random, count = np.random.default_rng(2), 2 * BLOCK + 7
    species = (YOUNG_BASS, replace(WASTEFUL, ca=random.uniform(0.2, 0.3, count)))
    weight_g, days = random.uniform(50, 500, count), random.integers(20, 60, count)
    stage = (np.arange(60)[:, None] > random.integers(-20, 70, count)).astype(int)
    stanzas = Stanzas(species, weight_g, days, YEAR_C[:60] + random.normal(size=count), 4800, stage=stage)
    target_g = weight_g * random.uniform(1, 1.3, count)
    target_g[5] = 1e9
    together = fit_p(stanzas, end_weight_g=target_g)
    assert np.count_nonzero(~together.ok) == 1
    for one in [0, 5, 6, BLOCK, count - 1]:
        alone = fit_p(stanzas.take(np.array([one])), end_weight_g=target_g[one])
        assert alone.status[0] == together.status[one]
        assert alone.p[0] == pytest.approx(together.p[one], rel=1e-12, nan_ok=True)


def test_where_growth_peaks_the_lowest_p_is_taken():
    p = np.linspace(0.2, 4, 381)
    stanzas = Stanzas(WASTEFUL, np.full(len(p), 100), 30, 20, 4800)
    weight_g = simulate(stanzas, p=p).end_weight_g
    peak = np.nanargmax(weight_g)
    reached = weight_g > weight_g[0]
    assert 0 < peak < np.flatnonzero(reached)[-1]
    fit = fit_p(stanzas.take(np.flatnonzero(reached)), end_weight_g=weight_g[reached])
    assert fit.ok.all()
    assert fit.p.max() < p[peak + 1]
    assert fit.p[: peak - 1] == pytest.approx(p[1:peak], rel=1e-5)

    beyond = fit_p(stanzas.take(slice(1)), end_weight_g=weight_g[peak] * 1.001)
    assert beyond.status[0] == "target too high"
    assert beyond.nearest_g[0] == pytest.approx(weight_g[peak], rel=1e-4)


def test_a_target_out_of_reach_gets_a_status_and_the_nearest_weight():
    stanzas = Stanzas(SIMPLE, [100] * 5, 10, 10, 4000)
    fit = fit_p(stanzas, end_weight_g=[1000, 50, np.nan, 100 * 0.99**10, 200])
    assert list(fit.status) == ["target too high", "target too low", "undefined", "ok", "ok"]
    assert f"{100 * 1.09**10:.6g} g" in fit.explain(0)
    assert f"{100 * 0.99**10:.6g} g" in fit.explain(1)
    assert np.isnan(fit.p[:3]).all()
    assert fit.p[3] == pytest.approx(0, abs=1e-7)
    assert fit.p[4] > 1


def test_eating_nothing_is_p_zero_unless_the_fish_would_starve():
    fit = fit_p(Stanzas(BASS, [2000, 0.01], [30, 365], YEAR_C, 4800), consumption_g=0)
    assert fit.p[0] == 0
    assert fit.status[1] == "target too low"


def test_a_fit_names_the_day_on_which_no_p_helps():
    temperature = np.full((60, 2), 15.0)
    temperature[11, 0], temperature[:, 1] = -0.5, 29
    fit = fit_p(Stanzas(WASTEFUL, [100, 1e-4], 60, temperature, 4800), end_weight_g=[110, 1])
    assert list(fit.status) == ["too cold", "starved"]
    assert "day 12" in fit.explain(0)


def test_a_weight_that_a_step_in_energy_density_jumps_over_is_not_called_a_fit():
    # At 110 g the density drops from 4,000 to 3,200 J/g, so the same energy weighs 137.5 g.
    stepped = replace(SIMPLE, prededeq=2, alpha1=4000, beta1=0, cutoff=110, alpha2=3200, beta2=0)
    fit = fit_p(Stanzas(stepped, [100, 100], 10, 10, 4000, growth="conserving"), end_weight_g=[120, 140])
    assert list(fit.status) == ["target skipped", "ok"]
    assert fit.nearest_g[0] == pytest.approx(137.5)


def test_an_empty_batch_is_no_error():
    stanzas = Stanzas(BASS, [], [], 15, 4800)
    assert fit_p(stanzas, end_weight_g=[]).p.size == simulate(stanzas, p=1).end_weight_g.size == 0


@pytest.mark.parametrize("species", EVERY_KIND)
def test_the_meals_of_a_draw_are_those_that_its_p_gives(species):
    """The truth is simulated at a known p. One fish has a target that no p reaches."""
    random = np.random.default_rng(4)
    start_g, days, p = (
        random.uniform(60, 200, 300),
        random.integers(20, 120, 300),
        random.uniform(0.3, 1, 300),
    )
    stanzas = Stanzas(species, start_g, days, YEAR_C, 4800, growth="conserving")
    truth = simulate(stanzas, p=p)
    target_g = np.r_[1e9, truth.end_weight_g[1:]]
    fit, meals_g = fit_meals(stanzas, "end_weight_g", target_g, by_day=True)
    np.testing.assert_allclose(meals_g[:, 1:], truth.consumption_g[:, 1:], rtol=1e-5)
    np.testing.assert_allclose(meals_g[:, 1:].sum(axis=0), truth.consumption_g[:, 1:].sum(axis=0), rtol=2e-7)
    assert not fit.ok[0]
    assert np.isnan(meals_g[:, 0]).all()


def test_stanzas_that_share_their_water_grow_as_they_would_alone():
    """Most share one of three lakes. One differs on a single day, which a sample of the days would miss."""
    water_c = YEAR_C[:90] + np.arange(300) % 3
    for odd_one_c in (0, 5):
        water_c[17, 200] += odd_one_c
        stanzas = Stanzas(BASS, np.linspace(500, 900, 300), 90, water_c, 4800)
        together_g = simulate(stanzas, p=0.5).end_weight_g
        for at in (0, 1, 200, 299):
            alone_g = simulate(stanzas.take(np.array([at])), p=0.5).end_weight_g[0]
            assert together_g[at] == pytest.approx(alone_g, rel=1e-12)


def test_shared_water_keeps_each_stanzas_own_parameters_and_ignores_days_past_its_end():
    """One species has overrides and an RA for each stanza, and the short stanzas end in no stage at all."""
    ra = BASS.ra * (1 + np.arange(300) % 2 / 10)
    species = replace(BASS, ra=ra, overrides=(("ra", 1.0), ("ca", 1.0)))
    days = np.where(np.arange(300) % 3, 60, 30)
    stage = np.where(np.arange(60)[:, None] < days, 0, -1)
    stanzas = Stanzas(species, np.full(300, 500), days, YEAR_C[:60] + np.arange(300) % 5, 4800, stage=stage)
    together_g = simulate(stanzas, p=0.5).end_weight_g
    for at in (0, 1, 2, 3, 299):
        alone_g = simulate(stanzas.take(np.array([at])), p=0.5).end_weight_g[0]
        assert together_g[at] == pytest.approx(alone_g, rel=1e-12)
