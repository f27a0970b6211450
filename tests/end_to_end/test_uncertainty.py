"""The sensitivity and uncertainty notebooks, as a user runs them."""

import nbformat
import pytest

from piscivore.run.cli import main
from results import result_table
from uncertainty_examples import every_kind_of_stanza

STUDIES = ["sf_estuary", "sf_estuary_report", "smith_mountain_lake", "lake_powell"]


def outputs(folder, name):
    (path,) = folder.rglob(f"*_{name}.ipynb")
    return [one for cell in nbformat.read(path, 4).cells for one in cell.get("outputs", [])]


def text_of(folder, name):
    return "\n".join(one.get("data", {}).get("text/plain", "") for one in outputs(folder, name))


def test_p_moves_adult_consumption_as_in_table_3(report):
    adults = result_table(report("sf_estuary"), "sensitivity").query("factor == 'p' and age >= 3")
    found = adults.groupby("change_percent")["response_percent"].mean()
    assert found[[-10, 10]].tolist() == pytest.approx([-18, 20.5], abs=1.5)


def test_the_means_of_table_3_are_matched_for_p_and_the_energy_ratio(report):
    rows = result_table(report("sf_estuary"), "validation").query("source.str.endswith('Table 3')")
    assert len(rows) == 48
    tuned = rows["quantity"].str.contains("factor p,") & ~rows["quantity"].str.contains("age 1")
    assert tuned.sum() == 12 and set(rows.loc[tuned, "status"]) == {"calibrated"}
    means = rows[~tuned & rows["quantity"].str.startswith("mean")]
    assert len(means) == 18
    assert means.query("status != 'reproduced'")["quantity"].str.contains("diet").all()


@pytest.mark.parametrize("study", STUDIES)
def test_intervals_enclose_the_totals_of_the_population_notebook(report, study):
    by = ["predator", "year"]
    plain = (
        result_table(report(study), "population_consumption")
        .groupby(by, dropna=False)["consumption_kg"]
        .sum()
    )
    totals = result_table(report(study), "uncertainty").query("prey == 'total'").merge(plain.reset_index())
    assert len(totals) == len(plain)
    assert totals["estimate_kg"].to_numpy() == pytest.approx(totals["consumption_kg"], rel=1e-5)
    assert totals["median_kg"].to_numpy() == pytest.approx(totals["consumption_kg"], rel=0.1)
    assert totals.eval("lower_kg < 0.9 * consumption_kg < 1.1 * consumption_kg < upper_kg").all()


@pytest.mark.parametrize("study", STUDIES)
def test_the_draws_are_enough_and_every_error_is_in_the_study_file(report, study):
    assert "so the draws are enough" in text_of(report(study), "uncertainty")
    assert "most worth measuring better" in text_of(report(study), "sensitivity")
    assert set(result_table(report(study), "input_errors")["basis"]) <= {"source", "assumption"}


def test_the_progress_bar_leaves_nothing_behind(report):
    for name in ("sensitivity", "uncertainty"):
        shown = outputs(report("lake_powell"), name)
        assert not [one for one in shown if one["output_type"] == "stream" or "<progress" in str(one)]


def test_a_shortfall_is_likelier_in_a_poorer_year(report):
    chances = result_table(report("smith_mountain_lake"), "shortfall")
    by_year = chances.pivot(index=["predator", "prey"], columns="prey_year", values="chance_shared_percent")
    assert len(by_year) == 4 and by_year.eval("poor > mean > good").all()


def run_both(lake, out):
    assert main(["run", str(lake.path), "--out", str(out), "--only", "sensitivity", "uncertainty"]) == 0
    return out / lake.name


def test_a_study_with_no_errors_years_numbers_or_named_fish_gets_labelled_defaults(small_lake, tmp_path):
    stanzas = "cohort,start_day,end_day,start_weight_g,end_weight_g\nadult,1,60,2000,2200\n"
    folder = run_both(small_lake(tables={"stanzas": stanzas}, prey={"fish": []}), tmp_path / "out")
    assert {"p", "diet", "energy_ratio"} < set(
        result_table(folder, "sensitivity").dropna(subset="response_percent")["factor"]
    )
    assert result_table(folder, "individual_uncertainty").eval("lower_g < estimate_g < upper_g").all()
    assert not (folder / "tables" / "uncertainty.csv").exists()
    for name in ("sensitivity", "uncertainty"):
        assert "Piscivore's defaults" in text_of(folder, name)


def test_workers_started_from_a_notebook_give_the_same_tables(small_lake, tmp_path):
    other = {"other": {"species": "largemouth bass", "stanzas": "stanzas.csv", "diet": "diet.csv"}}
    tables = []
    for workers in (1, 2):
        settings = {"workers": workers, "draws": 300, "sobol_samples": 32}
        lake = every_kind_of_stanza(small_lake, predators=other, uncertainty=settings)
        folder = run_both(lake, tmp_path / str(workers))
        tables.append(
            [(folder / "tables" / f"{name}.csv").read_bytes() for name in ("uncertainty", "sobol_indices")]
        )
    assert tables[0] == tables[1]
