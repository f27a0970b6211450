"""The availability table of a whole run, against Cyterski (1999)."""

import re

import pytest

from results import result_table


def test_availability_has_each_cohort_and_prey_as_in_tables_3_6_to_3_9(report):
    table = result_table(report("smith_mountain_lake"), "availability")
    assert {"predator", "cohort", "age", "prey", "available_kg_ha", "demand_kg_ha"} <= set(table)
    assert len(table.drop_duplicates(["predator", "cohort", "prey"])) == len(table) == 46
    adults = table[table["age"] == 5]
    assert adults["available_kg_ha"].tolist() == pytest.approx([60, 53, 12, 85], rel=0.15)
    assert adults["demand_kg_ha"].tolist() == pytest.approx([2.1, 1.4, 1.1, 1.2], abs=0.1)


def test_a_poor_years_shortfall_is_not_rounded_away_in_its_sentence(report):
    """The sentences must agree with the table beside them on whether supply meets demand."""
    folder = report("smith_mountain_lake")
    page = (folder / "07_availability.html").read_text(encoding="utf-8")
    said = [float(ratio) < 1 for ratio in re.findall(r"can reach ([\d.]+) times", page)]
    poor = result_table(folder, "prey_years").query("prey_year == 'poor'")
    assert any(said)
    assert said == (poor["supply_to_demand"] < 1).tolist()
