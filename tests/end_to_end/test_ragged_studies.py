"""Whatever a study lacks, no notebook raises, no sentence is blank, and each says what its tables say.

To try other seeds: PISCIVORE_SEEDS=100:200 pytest tests/end_to_end/test_ragged_studies.py
A refusal fails the test. About one seed in thirty leaves no growth to simulate,
and is rightly refused.
"""

import os
import re

import pytest

from notebook_runs import run_notebooks, tables, texts
from piscivore.present.words.wording import mass
from ragged_studies import write_ragged_study

SEEDS = range(*map(int, os.environ.get("PISCIVORE_SEEDS", "0:3").split(":")))
NOTEBOOKS = [1, 2, 3, 4, 5, 7, 8, 9]
BROKEN = re.compile(
    r"\b(nan|inf|None(?! of)|NaT|infinite)\b|<NA>|unknown( ?%| k?g\b)| [.,;)]|\(\)|  |\bfor none\b|\b1 days"
)


def check_sentences(shown):
    said = texts(shown, "sentence", "finding", "warning", "assumption", "failure")
    captions = [role["caption"] for role in shown if "caption" in role]
    assert [text for text in said + captions if BROKEN.search(text) or not text.endswith((".", "?"))] == []
    assert texts(shown, "finding", "failure")


def check_growth(shown):
    said, one_fish = " ".join(texts(shown, "sentence")), tables(shown)["individual_totals"]
    stanzas = tables(shown)["growth"]
    if len(stanzas) == len(one_fish) and one_fish["growth_g"].notna().all():
        lost = (one_fish["growth_g"] < -1e-6).sum()
        assert (f"Weight is lost in {lost} of" if lost else "No weight is lost") in said


def check_totals(shown):
    """Each year is either compared with years of the very same cohorts, or named on the first page."""
    found = tables(shown)
    if "population_consumption" not in found:
        return
    eaten = found["population_consumption"].fillna({"year": 0, "season": ""})
    totals = found["population_totals"].fillna({"year": 0}).query("of == 'all prey'")
    said, findings = " ".join(texts(shown, "sentence")), " ".join(texts(shown, "finding"))
    for (name, group), rows in eaten.groupby(["predator", "group"]):
        years = totals.loc[(totals["predator"] == name) & (totals["group"] == group), "year"]
        compared = rows[rows["year"].isin(years)].groupby("year")
        assert len({frozenset(year["cohort"] + year["season"]) for _, year in compared}) <= 1
        if len(totals_kg := compared["consumption_kg"].sum(skipna=False).dropna()):
            assert f"eat {mass(totals_kg.mean())}" in said
        if set(rows["year"]) - set(years):
            assert re.search("other cohorts than the rest|No year covers every cohort", findings)


def check_scenario(shown):
    found = tables(shown)
    for name, rows in (
        found["scenario_by_cohort"].groupby("predator") if "scenario_by_cohort" in found else []
    ):
        rows = rows.dropna(subset=["base_consumption_g", "consumption_g"])
        said = "".join(text for text in texts(shown, "finding") if f"the average {name} eats" in text)
        assert bool(said) == bool(len(rows))
        if "growing just as much" in said:
            assert rows["growth_g"].sum() == pytest.approx(rows["base_growth_g"].sum(), rel=2e-3, abs=1e-4)
        if "feeding just as hard" in said:
            assert rows["p"].tolist() == pytest.approx(rows["base_p"].tolist())
        if said and len(rows) < (found["individual_totals"]["predator"] == name).sum():
            assert "That covers only" in said


@pytest.mark.filterwarnings("error")  # a warning would be printed in the report
@pytest.mark.parametrize("seed", SEEDS)
def test_the_report_of_a_ragged_study_holds(tmp_path, seed):
    path = write_ragged_study(tmp_path, seed)
    shown = run_notebooks(path, NOTEBOOKS)
    for check in (check_sentences, check_growth, check_totals, check_scenario):
        check(shown)
