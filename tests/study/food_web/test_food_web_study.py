"""From a user's tables to a web, and what is said when they are wrong."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

from piscivore.files.problems import InputError
from piscivore.shipped import PARAMS
from piscivore.study.food_web.build import build_web, consumption_by_cohort
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule
from piscivore.study.predators.population import population_consumption, yearly_totals

YEARS = np.arange(1990, 2010)
SERIES = pd.DataFrame(
    {
        "Year": YEARS,
        "Yellow Perch": 3 + np.sin(YEARS),
        "Yellow Perch SE": 0.3,
        "Daphnia": 20 + 5 * np.cos(YEARS),
        "Daphnia SE": 2.0,
        "Flow": YEARS % 7,
    }
)
LINKS = "source,target,sign\nDaphnia,Yellow Perch,positive\nflow,daphnia,Unknown\n"
EATEN = {
    "study": str(PARAMS / "sf_estuary.yml"),
    "predator": "Striped Bass",
    "prey": ["fish"],
    "targets": ["Yellow Perch"],
}


@pytest.fixture
def write(tmp_path):
    def write_study(series=SERIES, links=LINKS, name="pond", **settings):
        series.to_csv(tmp_path / "series.csv", index=False)
        (tmp_path / "links.csv").write_text(links, encoding="utf-8")
        food_web = {"series": "series.csv", "links": "links.csv", **settings}
        path = tmp_path / f"{name}.yml"
        path.write_text(yaml.safe_dump({"format": 1, "food_web": food_web}), encoding="utf-8")
        return path

    return write_study


def changed(column, year, value):
    return SERIES.assign(**{column: SERIES[column].mask(SERIES.Year == year, value)})


def test_two_tables_are_enough(write):
    study = load_study(write(SERIES.drop(index=5).iloc[::-1]))
    web = build_web(study)
    assert (web.taxa, list(web.covariates), study.warnings) == (["yellow_perch", "daphnia"], ["flow"], [])
    assert list(web.fitted_years) == list(YEARS)
    assert web.forecast_years.empty
    assert list(web.coverage().missing) == [1, 1, 1]
    assert web.abundance_se.loc[2000].to_dict() == {"yellow_perch": 0.3, "daphnia": 2.0}


def test_settings_reach_the_web(write):
    taxa = {"Yellow Perch": {"lags": 3, "trend": "negative", "skip_years": [1999]}}
    web = build_web(load_study(write(SERIES.assign(flow_se=0.5), taxa=taxa, last_fitted_year=2005)))
    assert web.lags == {"yellow_perch": 3, "daphnia": 1}
    assert web.trends == {"yellow_perch": "negative", "daphnia": "unknown"}
    assert list(web.abundance.loc[1999].isna()) == [True, False]
    assert list(web.forecast_years) == [2006, 2007, 2008, 2009]
    assert (web.covariates_se.flow == 0.5).all()


@pytest.mark.parametrize(
    ("series", "said"),
    [
        (changed("Daphnia", 1993, 0), "row 5, column 'daphnia': A zero catch .* not scored: 1993"),
        (changed("Daphnia SE", 1993, np.nan), "row 5, column 'daphnia_se': .* median relative error"),
        (SERIES.drop(columns="Daphnia SE"), "taken as exact. .* 'daphnia_se'"),
    ],
)
def test_warnings(write, series, said):
    (warning,) = load_study(write(series)).warnings
    assert pd.Series([str(warning)]).str.contains(said).item()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (
            {"links": LINKS + "flw,yellow perch,negative\n"},
            "links.csv, row 4, column 'source': .* Did you mean 'flow'",
        ),
        ({"links": LINKS + "flow,yelow perch,negative\n"}, "column 'target': .* Did you mean 'yellow_perch'"),
        ({"links": LINKS + "year,daphnia,negative\n"}, "'year' is not a column of numbers"),
        ({"links": LINKS + "daphnia,daphnia,negative\n"}, "row 4: A link leads from a series to itself"),
        ({"links": LINKS + "daphnia,yellow_perch,negative\n"}, "rows 2, 4: These are the same link"),
        ({"links": LINKS + "flow,yellow perch,down\n"}, "row 4, column 'sign'"),
        ({"series": changed("Daphnia", 1993, -1)}, "series.csv, row 5, column 'daphnia': .* not logarithms"),
        ({"series": changed("Daphnia SE", 1993, -1)}, "column 'daphnia_se': .* cannot be negative"),
        ({"series": changed("Year", 1993, 199)}, "from 199 to 2009.* mistyped year"),
        ({"series": SERIES.assign(Flow=4)}, "column 'flow': The series does not vary"),
        ({"series": SERIES.head(6)}, "a catch in 6 of the fitted years"),
        ({"taxa": {"dafnia": {}}}, "pond.yml, line .* Did you mean 'daphnia'"),
        ({"labels": {"flows": "flow"}}, "Did you mean 'flow'"),
        ({"taxa": {"daphnia": {"skip_years": [1899]}}}, "has no year 1899"),
        ({"last_fitted_year": 1980}, "last_fitted_year.* leaves 0 years"),
        ({"variants": ["two_phase"]}, "needs the setting `food_web.phase_two_from`"),
        ({"variants": ["consumption"]}, "needs the setting `food_web.consumption`"),
        ({"phase_two_from": 2009}, "Each phase needs 3"),
        ({"consumption": EATEN | {"targets": ["flow"]}}, "'flow' is not a taxon"),
        (
            {"consumption": EATEN | {"predator": "stripe bass"}, "variants": ["consumption"]},
            "Did you mean 'striped bass'",
        ),
        (
            {"consumption": EATEN | {"prey": ["fishes"]}, "variants": ["consumption"]},
            "not eat 'fishes'. Did you mean 'fish'",
        ),
        (
            {"series": SERIES.assign(Year=YEARS + 10), "consumption": EATEN, "variants": ["consumption"]},
            "Consumption is known in 5 of the fitted years",
        ),
    ],
)
def test_errors(write, given, said):
    with pytest.raises(InputError, match=said):
        load_study(write(**given))


def test_studies_that_name_each_other_get_an_error_and_no_endless_loop(write):
    write(name="other", consumption=EATEN | {"study": "pond.yml"}, variants=["consumption"])
    with pytest.raises(InputError, match=r"other\.yml has no predator"):
        load_study(write(consumption=EATEN | {"study": "other.yml"}, variants=["consumption"]))


def test_consumption_keeps_to_the_cohorts_present_throughout(write):
    study, estuary = load_study(write(consumption=EATEN)), load_study(EATEN["study"])
    totals = yearly_totals(population_consumption(estuary, fit_schedule(build_schedule(estuary))), ["fish"])
    adults = totals.query("group == 'adult' and of == 'prey fish'")
    eaten = consumption_by_cohort(study, study.food_web.consumption).sum(axis=1)
    assert list(eaten.index) == list(range(1969, 2005))
    assert list(eaten) == pytest.approx(list(adults.consumption_kg))


def test_the_estuary_has_the_papers_54_links_and_one_of_unknown_sign():
    links = build_web(load_study(PARAMS / "sf_estuary_food_web.yml")).links
    assert len(links) == 54  # Mac Nally et al. 2010, Abstract
    assert links.query("sign == 'unknown'").to_numpy().tolist() == [
        ["x2_spring_km", "calanoid_spring", "unknown"]
    ]


def test_nothing_but_a_fit_needs_the_extra(write):
    script = """
import sys
sys.modules.update(dict.fromkeys(["jax", "numpyro", "arviz"]))  # as if they were not installed
from piscivore.model.food_web import fit, forecast, partition
from piscivore.study.food_web.build import build_web
from piscivore.study.loading import load_study
print(build_web(load_study(sys.argv[1])).taxa, fit.sampler_installed())
"""
    done = subprocess.run([sys.executable, "-c", script, write()], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "['yellow_perch', 'daphnia'] False"
