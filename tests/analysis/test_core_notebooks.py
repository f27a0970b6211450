"""Notebooks 01 to 05: what their cells may do, and that their figures suit studies of every shape."""

import ast
import json

import matplotlib.pyplot as plt
import pandas as pd
import pytest
import seaborn as sns

import piscivore as pv
from notebook_runs import run_notebooks, tables, texts
from piscivore.present.figures import layouts
from piscivore.shipped import NOTEBOOKS

CORE = sorted(NOTEBOOKS.glob("0[1-5]_*.ipynb"))
HANDED_ON = {"01": "temperature", "02": "growth", "03": "diet", "05": "numbers"}
COUNTED = {"bass": {"abundance": {"numbers": "numbers.csv"}}, "tables": {"numbers": "number\n500\n"}}


def code_cells(path):
    cells = json.loads(path.read_bytes())["cells"]
    return [
        ("".join(cell["source"]), cell["metadata"].get("tags", []))
        for cell in cells
        if cell["cell_type"] == "code"
    ]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("path", CORE, ids=lambda path: path.stem)
def test_a_notebook_imports_only_the_package_and_equations_and_words_nothing(path):
    nodes = [node for source, _ in code_cells(path) for node in ast.walk(ast.parse(source))]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert [name for name in modules if name.startswith("piscivore.") and ".model." not in name] == []
    called = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert not called & {"say", "finding", "assumption", "warning", "failure"}


@pytest.mark.parametrize(("number", "frame"), HANDED_ON.items())
def test_every_result_table_is_made_below_the_one_cell_that_hands_on(number, frame):
    (path,) = NOTEBOOKS.glob(f"{number}_*.ipynb")
    cells = code_cells(path)
    (place,) = [place for place, (_, tags) in enumerate(cells) if "hand-on" in tags]
    assert cells[place][0] == f"lake.hand_on({frame}={frame})"
    above = "\n".join(source for source, _ in cells[:place])
    assert "page.table(" not in above and "page.include(" not in above


@pytest.mark.filterwarnings("error")
def test_a_failed_fit_without_numbers_is_told_in_each_notebook_that_rests_on_it(small_lake):
    stanzas = "cohort,start_date,end_date,start_weight_g,end_weight_g\nadult,2021-05-01,2021-05-20,2000,600\n"
    path = small_lake(tables={"stanzas": stanzas}).path
    assert "No result for" in repr(pv.open_study(path))
    shown = run_notebooks(path, [3, 4, 5])
    assert [text.startswith("No result for") for text in texts(shown, "failure")] == [True] * 3
    assert "Consumption by the population" in [role["part"] for role in shown if role["kind"] == "missing"]
    assert "population_consumption" not in tables(shown)


def test_the_page_adds_the_study_s_caveat_and_the_example_s_name_to_captions(small_lake):
    assumed = {"abundance": {"numbers": "numbers.csv", "assumption": "The number is a guess."}}
    shown = run_notebooks(small_lake(assumed, COUNTED["tables"]).path, [3, 5])
    captions = {role["name"]: role["caption"] for role in shown if role["kind"] == "figure"}
    assert captions["population_scaling-months"].endswith("listed with the results.")
    assert "adult" in captions["p_fitting-budget"]
    assert "The number is a guess." in texts(shown, "assumption")


def test_the_summary_and_the_figure_give_500_times_one_fish_s_meals(small_lake, capsys):
    lake = pv.open_study(small_lake(**COUNTED, uncertainty={"draws": 100}).path)
    expected_kg = 500 * lake.individual_consumption()["consumption_g"].sum() / 1000  # none die
    assert lake.summary()["consumption_kg"].item() == pytest.approx(expected_kg)
    assert lake.intervals().set_index("prey").loc["total", "estimate_kg"] == pytest.approx(expected_kg)
    ax = lake.plot()
    kg_in_unit = 1000 if "tonnes" in ax.get_xlabel() else 1
    drawn_kg = [bar.get_width() * kg_in_unit for bar in ax.patches]
    assert drawn_kg == pytest.approx([expected_kg, 0.75 * expected_kg, 0.25 * expected_kg])
    assert "upper bounds" in repr(lake)
    assert capsys.readouterr().out == ""  # no progress bar outside a notebook


def test_a_study_without_numbers_plots_one_fish(small_lake):
    lake = pv.open_study(small_lake(uncertainty={"draws": 100}).path)
    assert lake.summary()["consumption_kg"].isna().all()
    assert "one fish" in lake.plot().get_xlabel()


def test_an_unknown_table_lists_the_known_ones(small_lake):
    with pytest.raises(pv.InputError, match="population_totals"):
        pv.open_study(small_lake().path).table("totals")


def cohorts(**columns):
    labels = {"predator": "bass", "cohort": "age 1", "group": "all", "age": 1, "year": None}
    table = pd.DataFrame(labels | {"season": None, "sex": None} | columns)
    return table.astype({"age": "Int64", "year": "Int64", "season": "str", "sex": "str"})


def test_a_line_breaks_at_a_missing_year():
    drawn, layout = layouts.for_lines(cohorts(year=[2001, 2002, 2005, 2006], p=0.4), pd.Series())
    lines = sns.relplot(drawn, y="p", **layout).ax.lines
    assert [list(line.get_xdata()) for line in lines if len(line.get_xdata())] == [[2001, 2002], [2005, 2006]]


def test_thousands_of_cohorts_are_dots_against_weight_and_one_outline():
    table = cohorts(cohort=[f"fish {n}" for n in range(2000)], start_weight_g=range(2000), p=0.4)
    drawn, layout = layouts.for_lines(table, pd.Series())
    assert (layout["x"], layout["kind"]) == ("start_weight_g", "scatter")
    drawn, layout = layouts.for_bars(table, "p", None, {})
    grid = sns.displot(drawn, weights="p", multiple="stack", **layout)
    layouts.fit_to_page(grid)
    assert not grid.ax.patches and len(grid.ax.get_xticks()) < 20
