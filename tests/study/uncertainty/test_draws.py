"""Expected values are closed forms, or come from the plain route: `fit_schedule` on one set of inputs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from piscivore.model.changes import Z_95, changes_at, lognormal_sigma, standard_normals
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption
from piscivore.study.uncertainty.draws import run_draws
from piscivore.study.uncertainty.errors import study_errors
from piscivore.study.uncertainty.layout import Layout
from uncertainty_examples import COUNTED, HEADER, THREE_YEARS, every_kind_of_stanza, only, year_classes


def plain_kg(lake, schedule):
    by_prey = population_consumption(lake, fit_schedule(schedule)).groupby(["year", "prey"])["consumption_kg"]
    return by_prey.sum().to_numpy()


def totals(draws):
    population = draws.population()
    return population.where(population.rows["prey"] == "total")


def log_ratio(quantities):
    return np.log(quantities.values / quantities.estimate)


@pytest.mark.parametrize("example", [every_kind_of_stanza, year_classes])
def test_the_point_estimate_is_that_of_the_other_notebooks(small_lake, example):
    lake = example(small_lake)
    draws = run_draws(lake, 2)
    table = draws.population().intervals()
    schedule = draws.layout.schedule
    assert table.query("prey != 'total'")["estimate_kg"].to_numpy() == pytest.approx(
        plain_kg(lake, schedule), rel=1e-6
    )
    plain = fit_schedule(schedule).totals(["shad"]).groupby(["cohort", "year"], sort=False)
    expected_g = plain[["consumption_g", "fish_consumption_g"]].sum().to_numpy().ravel()
    assert draws.one_fish().estimate == pytest.approx(expected_g, rel=1e-6)


@pytest.mark.parametrize("example", [every_kind_of_stanza, year_classes])
def test_a_draw_equals_the_study_with_its_inputs_changed(small_lake, example):
    cv = {"cv": 0.1}
    errors = only(
        ra=cv, activity=cv, temperature={"sd": 1}, diet=cv, prey_energy=cv, body_energy=cv, weight=cv
    )
    lake = example(small_lake, uncertainty=errors)
    draws = run_draws(lake, 3)
    schedule, found = draws.layout.schedule, draws.errors.errors
    changes = changes_at(found, standard_normals(found, lake.seed, [2]))
    factor = {name: values[..., 0, 0] for name, values in changes.factors.items()}
    diet = schedule.diet_share * factor["diet"][:, None, None]
    weights = ["start_weight_g", "end_weight_g"]
    changed = replace(
        schedule,
        periods=schedule.periods.assign(**schedule.periods[weights] * factor["start_weight"]),
        species=tuple(
            replace(one, ra=one.ra * factor["ra"], ed=one.ed * factor["body_energy"])
            for one in schedule.species
        ),
        temperature_c=schedule.temperature_c + changes.shifts["temperature"][0, 0],
        diet_share=diet / diet.sum(axis=0),
        prey_energy_j_g=schedule.prey_energy_j_g * factor["prey_energy"][:, None, None],
    )
    population = draws.population()
    drawn_kg = population.where(population.rows["prey"] != "total").values[2]
    assert drawn_kg == pytest.approx(plain_kg(lake, changed), rel=1e-6)
    assert drawn_kg != pytest.approx(plain_kg(lake, schedule), rel=1e-2)


def test_intervals_shrink_to_the_point_estimate_as_the_errors_go_to_zero(small_lake):
    widths = []
    for size in (0.1, 0.01, 0.0001, 0):
        inputs = ("ra", "weight", "diet", "prey_energy", "body_energy", "feeding", "abundance", "mortality")
        errors = only(100, temperature={"sd": 10 * size}, **{name: {"cv": size} for name in inputs})
        table = run_draws(every_kind_of_stanza(small_lake, uncertainty=errors)).population().intervals()
        off = table[["lower_kg", "median_kg", "upper_kg"]].div(table["estimate_kg"], axis=0) - 1
        widths.append(off.abs().max().max())
    assert widths[0] > 0.2
    assert widths[2] == pytest.approx(widths[1] / 100, rel=0.1)
    assert widths[3] < 1e-6


def test_intervals_cover_a_known_truth_at_about_the_stated_rate(small_lake):
    """Each year is the same true lake, measured anew with the errors that the study file states."""
    years, generator = np.arange(1880, 2020), np.random.default_rng(1)

    def measured(truth, cv):
        return truth * np.exp(lognormal_sigma(cv) * generator.standard_normal(len(years)))

    def lake(shrink, start_g, end_g, temperature_c, shad, number, years):
        yearly = pd.DataFrame({"year": years})
        tables = {
            "stanzas": yearly.assign(
                cohort="adult", start_day=100, end_day=139, start_weight_g=start_g, end_weight_g=end_g
            ),
            "occupied": yearly.assign(temperature_c=temperature_c),
            "diet": yearly.assign(shad=shad, crayfish=1 - shad),
            "numbers": yearly.assign(number=number),
        }
        sizes = {
            "weight": ("cv", 0.02),
            "temperature": ("sd", 1),
            "diet": ("cv", 0.2),
            "abundance": ("cv", 0.1),
        }
        errors = only(
            **{name: {kind: size * shrink, "drawn": "yearly"} for name, (kind, size) in sizes.items()}
        )
        return small_lake(
            COUNTED, tables, temperature={"readings": None, "occupied": "occupied.csv"}, uncertainty=errors
        )

    true_lake = lake(0, 1000, 1200, 18, 0.75, 5000, years[:1])
    truth_kg = plain_kg(true_lake, build_schedule(true_lake))[1]
    shad, crayfish = measured(0.75, 0.2), measured(0.25, 0.2)
    temperature_c = 18 + generator.standard_normal(len(years))
    surveys = (
        measured(1000, 0.02),
        measured(1200, 0.02),
        temperature_c,
        shad / (shad + crayfish),
        measured(5000, 0.1),
    )
    population = run_draws(lake(1, *surveys, years)).population()
    shad_kg = population.where(population.rows["prey"] == "shad")
    table = shad_kg.intervals()
    # Three binomial standard errors of 140 years.
    assert 0.895 < ((table["lower_kg"] < truth_kg) & (truth_kg < table["upper_kg"])).mean() < 1
    lower, upper = np.quantile(shad_kg.values, [0.25, 0.75], axis=0)
    assert 0.37 < ((lower < truth_kg) & (truth_kg < upper)).mean() < 0.63


@pytest.mark.parametrize(("drawn", "correlation"), [("once", 1), ("yearly", 0)])
def test_an_error_is_shared_by_the_years_or_drawn_for_each(small_lake, drawn, correlation):
    errors = only(2000, abundance={"cv": 0.3, "drawn": drawn})
    lake = small_lake(COUNTED, {"stanzas": THREE_YEARS, "numbers": "number\n1000\n"}, uncertainty=errors)
    errors = log_ratio(totals(run_draws(lake)))
    assert np.corrcoef(errors.T)[0, 1:] == pytest.approx([correlation] * 2, abs=0.07)
    assert errors.std() == pytest.approx(lognormal_sigma(0.3), rel=0.05)


@pytest.mark.parametrize(("drawn", "verdict"), [("once", "survives"), ("yearly", "lost in the errors")])
def test_a_trend_survives_a_bias_but_not_yearly_errors_of_the_same_size(small_lake, drawn, verdict):
    errors = only(abundance={"cv": 0.5, "drawn": drawn})
    lake = small_lake(COUNTED, {"stanzas": THREE_YEARS, "numbers": "number\n1000\n"}, uncertainty=errors)
    trends = run_draws(lake).groups().trends(["predator", "group", "of"])
    assert (
        trends[["trend", "verdict"]].to_numpy().tolist()
        == [["rising" if verdict == "survives" else "no clear trend", verdict]] * 2
    )


def test_a_drawn_diet_stays_a_composition(small_lake):
    tables = {"stanzas": "cohort,start_day,end_day,start_weight_g,ration_g\nadult,1,50,2000,20\n"}
    one_fish = run_draws(small_lake(tables=tables, uncertainty=only(diet={"cv": 1.5}))).one_fish()
    all_g, shad_g = one_fish.values.T
    assert all_g == pytest.approx(1000)
    assert 0 < shad_g.min() < 300 and 950 < shad_g.max() < 1000


def test_limits_in_the_abundance_table_replace_the_yearly_error(small_lake):
    numbers = "year,number,lower_number,upper_number\n2021,1000,700,1800\n2023,1000,,\n"
    errors = only(4000, abundance={"cv": 0.01, "drawn": "yearly"})
    draws = run_draws(small_lake(COUNTED, {"stanzas": THREE_YEARS, "numbers": numbers}, uncertainty=errors))
    table = totals(draws).intervals()
    ratios = table[["lower_kg", "upper_kg"]].div(table["estimate_kg"], axis=0).to_numpy()
    assert ratios[0] == pytest.approx([0.7, 1.8], rel=0.04)
    assert ratios[2] == pytest.approx(np.exp([-0.01 * Z_95, 0.01 * Z_95]), rel=0.002)
    assert draws.errors.table["basis"].tolist() == ["assumption", "source"]


def test_back_calculated_fish_share_the_error_of_their_count(small_lake):
    groups = run_draws(
        year_classes(small_lake, uncertainty=only(40, abundance={"cv": 0.3, "drawn": "yearly"}))
    ).groups()
    groups = groups.where(groups.rows["of"] == "all prey")
    error = dict(
        zip(zip(groups.rows["group"], groups.rows["year"], strict=True), log_ratio(groups).T, strict=True)
    )
    assert error["one", 2000] == pytest.approx(error["adult", 2002], abs=1e-6)
    assert error["two", 2001] == pytest.approx(error["adult", 2002], abs=1e-6)
    assert error["one", 2000] != pytest.approx(error["adult", 2000], abs=0.1)


def test_survival_to_the_counted_age_never_passes_one(small_lake):
    groups = run_draws(year_classes(small_lake, uncertainty=only(100, survival={"cv": 0.5}))).groups()
    ratio = np.exp(log_ratio(groups))
    assert ratio[:, groups.rows["group"] == "two"].min() == pytest.approx(0.8)
    assert ratio[:, groups.rows["group"] == "one"].min() < 0.6
    assert ratio[:, groups.rows["group"] == "adult"] == pytest.approx(1)


def test_an_error_of_mortality_carries_through_the_seasons(small_lake):
    lake = every_kind_of_stanza(small_lake, uncertainty=only(mortality={"cv": 0.5}))
    layout = Layout(lake, build_schedule(lake))
    twice = np.array([[np.log(2) / lognormal_sigma(0.5)]])
    doubled_kg = layout.ensemble.eat_at(study_errors(layout).errors, twice).population_kg.ravel()
    (lake.path.parent / "twice.csv").write_text("survival\n0.16\n", encoding="utf-8")
    lower = every_kind_of_stanza(
        lambda bass, *rest, **settings: small_lake(
            bass | {"abundance": {"numbers": "numbers.csv", "survival": "twice.csv"}}, *rest, **settings
        )
    )
    assert doubled_kg == pytest.approx(plain_kg(lower, build_schedule(lower)), rel=1e-6)


def test_a_weight_that_ends_one_stanza_and_starts_the_next_has_one_error(small_lake):
    stanzas = (
        "cohort,age,season,start_day,end_day,start_weight_g,end_weight_g\n"
        "two,2,early,1,100,500,700\ntwo,2,late,101,200,700,1000\nthree,3,,1,200,1000,1500\n"
    )
    lake = small_lake(tables={"stanzas": stanzas}, uncertainty=only(weight={"cv": 0.1, "drawn": "yearly"}))
    errors = study_errors(Layout(lake, build_schedule(lake))).errors
    factors = changes_at(errors, np.array([[1.0, -2.0, 3.0]])).factors
    start, end = (
        np.log(factors[name][:, 0]) / lognormal_sigma(0.1) for name in ("start_weight", "end_weight")
    )
    assert start == pytest.approx([1, -0.5, -2])
    assert end == pytest.approx([-0.5, -2, 3])


def test_predators_share_the_water_but_not_their_physiology(small_lake):
    twin = {"species": "striped bass adult", "stanzas": "stanzas.csv", "diet": "diet.csv"}
    for error, correlation in (({"temperature": {"sd": 1}}, 1), ({"ra": {"cv": 0.1}}, 0)):
        draws = run_draws(small_lake(predators={"twin": twin}, uncertainty=only(**error)))
        assert np.corrcoef(draws.headline(draws.one_fish()).values.T)[0, 1] == pytest.approx(
            correlation, abs=0.15
        )


def test_an_error_keeps_to_the_cohorts_that_it_names(small_lake):
    draws = run_draws(
        every_kind_of_stanza(small_lake, uncertainty=only(40, feeding={"cv": 0.2, "from_age": 3}))
    )
    table = draws.one_fish().intervals()
    assert set(table.loc[table["upper_g"] > table["lower_g"], "cohort"]) == {"grams", "percent"}


def test_failed_fits_are_counted_and_leave_the_other_stanzas_whole(small_lake):
    stanzas = HEADER + "sound,4,2021-05-01,2021-06-29,2000,2900\nfasting,5,2021-05-01,2021-05-10,3000,2880\n"
    errors = only(100, weight={"cv": 0.02, "drawn": "yearly"})
    numbers = "cohort,number\nsound,10\nfasting,10\n"
    draws = run_draws(small_lake(COUNTED, {"stanzas": stanzas, "numbers": numbers}, uncertainty=errors))
    ((cohort, status, failed),) = draws.failures()[["cohort", "status", "draws"]].to_numpy()
    assert (cohort, status) == ("fasting", "target too low") and 10 < failed < 60
    assert draws.headline(draws.one_fish()).intervals()["draws"].tolist() == [100, 100 - failed]
    assert totals(draws).intervals()["draws"].tolist() == [100 - failed]


def test_a_study_without_errors_gets_labelled_defaults_for_the_inputs_that_it_has(small_lake):
    draws = run_draws(small_lake(), 40)
    table = draws.errors.table
    assert set(table["basis"]) == {"default"} and not draws.counted
    assert {"weights", "temperature", "diet shares"} <= set(table["input"])
    assert not {"abundance", "given p or ration", "mortality within the year"} & set(table["input"])
    assert draws.errors.exact == draws.errors.unused == []


def test_a_named_input_loses_its_default_and_zero_makes_it_exact(small_lake):
    section = only(temperature={"sd": 0}, weight={"cv": 0.2}, survival={"cv": 0.1}) | {"defaults": True}
    errors = run_draws(small_lake(uncertainty=section), 40).errors
    assert errors.table.query("input == 'weights'")["size"].tolist() == ["CV 20%"]
    assert (errors.exact, errors.unused) == (["temperature"], ["survival"])
