"""Lake Powell against Vatland et al. (2008)."""

import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from results import result_table

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def table(report):
    return lambda name: result_table(report("lake_powell"), name)


def test_all_57_stanzas_reach_the_end_weights_of_table_6(table):
    printed = pd.read_csv(ROOT / "data/published/lake_powell/table_6_end_weights.csv")
    fitted = table("p_values").merge(printed, validate="one_to_one")
    assert len(fitted) == 57 and set(fitted["status"]) == {"ok"}
    assert fitted["end_weight_g"].tolist() == pytest.approx(fitted["published"].tolist(), rel=1e-8)
    assert (fitted["end_weight_g"] < fitted["start_weight_g"]).sum() == 5


def test_age_0_starts_on_its_day_of_table_1(table):
    days = table("p_values").set_index(["cohort", "year"])["days"]
    assert (days["age 0", 1985], days["age 0", 2003], days["adult", 1985]) == (186 - 109, 186 - 71, 185)


def test_larger_stages_eat_more_shad(table):
    eaten_g = (
        table("individual_consumption")
        .query("prey == 'threadfin shad'")
        .groupby("cohort")["consumption_g"]
        .mean()
    )
    assert eaten_g["adult"] > eaten_g["subadult"] > eaten_g["age 0"] > 0


def test_daily_shad_consumption_is_compared_with_the_ceilings(table):
    ceilings = table("validation").query("quantity.str.startswith('ceiling')")
    ours = table("main_prey_by_cohort").set_index("cohort").loc[["subadult", "adult"]]
    assert ceilings["published"].tolist() == [10.0382, 14.8444]
    assert ceilings["computed"].tolist() == pytest.approx(ours["mean_g_day"].tolist())
    assert ceilings["published"].between(ours["min_g_day"].to_numpy(), ours["max_g_day"].to_numpy()).all()


def test_the_population_is_a_million_fish_in_the_printed_shares(table):
    both = table("population_consumption").merge(
        table("individual_consumption"), on=["cohort", "year", "prey"]
    )
    number = 1000 * both["consumption_kg"] / both["consumption_g"]
    assert both["year"].nunique() == 19
    assert number.tolist() == pytest.approx(
        both["cohort"].map({"age 0": 1e5, "subadult": 7.1e5, "adult": 1.9e5}).tolist()
    )


def test_what_rests_on_unprinted_data_is_not_computable_and_says_why(table):
    rows = table("validation")
    unknown = rows[rows["status"] == "not computable"]
    assert {1475.8, 1284.3, 0.53, 1.2, 0.3, 72} <= set(unknown["published"])
    assert unknown["note"].str.contains("only in Figure|never printed|unpublished").all()


@pytest.mark.parametrize(
    ("notebook", "stand_in"),
    [
        ("04", "diet of 2004"),
        ("05", "diet of 2004"),
        ("05", "assumed 1,000,000 fish"),
        ("07", "diet of 2004"),
    ],
)
def test_the_stand_ins_are_stated_beside_the_results(report, notebook, stand_in):
    (executed,) = report("lake_powell").rglob(f"{notebook}_*.ipynb")
    assert stand_in in executed.read_text(encoding="utf-8")


def test_nothing_is_fitted_to_surveys_that_were_never_printed(report):
    written = {path.stem for path in (report("lake_powell") / "tables").iterdir()}
    assert "main_prey_intake" in written
    assert not written & {"functional_responses", "prey_index", "predator_index", "seasonal_diets"}


def test_no_code_knows_which_study_is_running():
    names = re.compile("|".join(path.stem for path in (ROOT / "params").glob("*.yml")))
    lines = [
        line
        for path in (ROOT / "lib").rglob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
    ]
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", []):
                lines += cell.source.splitlines()
    assert not [line for line in lines if names.search(line)]
