"""Expected values are sums and means of the small table below."""

import pandas as pd
import pytest

from piscivore.files.problems import InputError
from piscivore.present.tables.comparison import NO_RESULT, compare, compare_with_keys
from piscivore.present.tables.csv_output import read_csv, write_csv
from piscivore.study.loading import load_study
from piscivore.study.published import read_published
from report_examples import write_study

EATEN = pd.DataFrame(
    {
        "year": pd.array([1972, 1972, 1973, 1973], dtype="Int64"),
        "prey": ["shad", "=eel", "shad", "=eel"],
        "source": ["a", "a", "b", "b"],
        "grams": [100.0, 20.0, 300.0, 40.0],
    }
)


@pytest.fixture
def published(tmp_path):
    def read(settings, values="", table="eaten"):
        entry = f"quantity: eaten (g), source: Paper, table: {table}, column: grams, {settings}"
        (tmp_path / "paper.yml").write_text(f"comparisons:\n- {{{entry}}}", encoding="utf-8")
        (tmp_path / "v.csv").write_text(values, encoding="utf-8")
        return read_published(load_study(write_study(tmp_path, more="published: [paper.yml]"))).values

    return read


@pytest.mark.parametrize(
    ("settings", "computed", "tolerance", "status", "note"),
    [
        ("published: 450, note: unused", 460, 22.5, "reproduced", ""),
        ("published: 400, note: why", 460, 20, "differs", "why"),
        ("published: 450, calibrated: true, note: tuned", 460, 22.5, "calibrated", "tuned"),
        ("published: 438, note: just outside", 460, 21.9, "differs", "just outside"),
        ("published: 439, note: just inside", 460, 21.95, "reproduced", ""),
        ("published: 400, calibrated: true", 460, 20, "differs", ""),
        ("published: 0.5, scale: 0.001, rounding: 0.05", 0.46, 0.05, "reproduced", ""),
        ("published: 59, tolerance: 1, where: {prey: ['=Eel']}", 60, 1, "reproduced", ""),
        ("published: 230, statistic: mean, per: [year]", 230, 11.5, "reproduced", ""),
        ("published: 70, statistic: median", 70, 3.5, "reproduced", ""),
        ("published: 14, statistic: sd, where: {prey: '=eel'}", 200**0.5, 0.7, "reproduced", ""),
    ],
)
def test_one_value(published, settings, computed, tolerance, status, note):
    [row] = compare(published(settings), {"eaten": EATEN}).itertuples()
    assert (row.computed, row.tolerance) == pytest.approx((computed, tolerance))
    assert (row.status, row.note) == (status, note)


def test_keys_select_rows_alike_from_the_frame_and_from_its_file(published, tmp_path):
    table = (
        "year,prey,where.source,Published,tolerance\n1972,Shad,,90,10\n1973.0,,,1,\n1972|1973,=eel,b,40,\n"
    )
    values = published("values: v.csv", table)
    rows = compare(values, {"eaten": EATEN})
    assert rows["computed"].tolist() == [100, 340, 40]
    assert rows["status"].tolist() == ["reproduced", "differs", "reproduced"]
    assert rows["quantity"][0] == "eaten (g): year 1972, prey Shad"
    write_csv(EATEN, tmp_path / "eaten.csv")
    pd.testing.assert_frame_equal(compare(values, {"eaten": read_csv(tmp_path / "eaten.csv")}), rows)
    assert compare_with_keys(values, "eaten", EATEN)["year"].tolist() == [1972, 1973, "1972|1973"]


@pytest.mark.parametrize(
    ("settings", "table", "note"),
    [
        ("published: 1", "other", f"{NO_RESULT} the table other was not written."),
        ("published: 1, where: {year: 1980}", "eaten", f"{NO_RESULT} no row of eaten has these keys."),
        ("published: 1, where: {yeer: 1}", "eaten", "Did you mean 'year'?"),
        ("published: 1, needs: a variant", "other", "Not computed in this run: it needs a variant."),
        ("not_computable: The diets.", "eaten", "The diets."),
    ],
)
def test_a_value_without_a_result_is_kept_and_says_why(published, settings, table, note):
    [row] = compare(published(settings, table=table), {"eaten": EATEN}).itertuples()
    assert row.status == "not computable" and row.note.endswith(note)


def test_a_sum_with_a_failed_fit_in_it_is_no_result(published):
    [row] = compare(published("published: 420"), {"eaten": EATEN.replace(40.0, float("nan"))}).itertuples()
    assert row.status == "not computable"


@pytest.mark.parametrize(
    ("settings", "values", "message"),
    [
        ("published: 1, tolerence: 1", "", "Did you mean 'tolerance'?"),
        ("published: 1, tolerance: tight", "", "is not a tolerance"),
        ("note: no value", "", "There is no `published`"),
        ("values: v.csv", "year,published\n1972,lots\n", "row 2"),
        ("values: v.csv", "year,published,scale\n1972,1,-1\n", "row 2, column 'scale'"),
        ("values: v.csv", "year,published\n1972,1\n1972,2\n", "listed 2 times"),
        ("values: absent.csv", "", "absent.csv"),
    ],
)
def test_a_slip_in_a_manifest_is_told_before_the_run(published, settings, values, message):
    with pytest.raises(InputError) as error:
        published(settings, values)
    assert message in str(error.value)
