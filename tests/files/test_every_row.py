"""A row is used or the user is told, and advice is safe to follow. Expected values are those written."""

import openpyxl
import pytest

from piscivore.files.checked_tables import Column, TableSpec, open_table, read_table
from piscivore.files.problems import InputError, Problems
from piscivore.files.yaml_file import read_yaml

COHORT = Column("cohort", "name", "", required=False)
NUMBERS = TableSpec(
    "numbers",
    "",
    (COHORT, Column("year", "integer", "", required=False), Column("number", "number", "Fish alive.")),
    key=("cohort", "year"),
)
SURVIVAL = TableSpec(
    "survival",
    "",
    (
        COHORT,
        Column("survival", "number", "", maximum=1, unless=("mortality",)),
        Column("mortality", "number", "", maximum=1, required=False),
    ),
    key=("cohort",),
)
DIET = TableSpec(
    "diet",
    "",
    (
        COHORT,
        Column("day", "integer", "", required=False),
        Column("prey", "name", ""),
        Column("share", "number", ""),
    ),
    key=("cohort", "day", "prey"),
    wide=("prey", "share"),
)
FISH = TableSpec(
    "fish",
    "",
    (
        Column("tag", "text", "", required=False),
        Column("length_mm", "number", "", also=("tl", "fl"), plausible=(10, 2000)),
        Column("weight_g", "number", "", also=("wt",), required=False),
    ),
)


@pytest.fixture
def read(tmp_path):
    """Return a function that reads text or a workbook, and keeps the warnings as `read.warnings`."""

    def read(content, spec=NUMBERS, **settings):
        path = tmp_path / "t.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_text(content, "utf-8")
        problems = Problems()
        frame = read_table(path, spec, problems, **settings)
        read.warnings = "\n".join(map(str, problems.warnings))
        return frame

    return read


def workbook(*rows, merged=(), hidden=()):
    """Return a workbook of these rows, with some ranges of cells merged and some rows hidden."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    return book


def test_a_merged_label_holds_for_each_of_its_rows(read):
    rows = [["a", 1, 1], [None, 90, 1], ["b", 1, 1], [None, 90, 1], [None, 1, 1]]
    frame = read(
        workbook(["Diets"], ["cohort", "day", "shad"], *rows, merged=["A1:C1", "A3:A4", "A5:A6"]), DIET
    )
    assert list(frame["cohort"].fillna("any")) == ["a", "a", "b", "b", "any"]
    assert read.warnings == ""


def test_a_merged_amount_is_questioned(read):
    read(workbook(["cohort", "number"], ["a", 900], ["b", None], merged=["B2:B3"]))
    assert "row 3, column 'number': A merged cell's number" in read.warnings


def test_hidden_rows_are_read_and_told_of(read):
    book = workbook(["cohort", "number"], ["a", 1], ["b", 5], ["c", 9], hidden=[3])
    assert len(read(book)) == 3
    assert "row 3: These rows are hidden" in read.warnings
    read(book, where={"cohort": ["a", "c"]})
    assert read.warnings == ""


@pytest.mark.parametrize(
    "rows",
    ["a,1,1\n,90,1\nb,30,1\n,120,1", "a,1,1\n,90,1\nb,1,1\n,90,1", "a,,\n,1,1\n,90,1\nb,,\n,1,1\n,90,1"],
)
def test_labels_written_once_are_told_of_and_the_advice_works(read, rows):
    text = f"cohort,day,shad\n{rows}"
    try:
        read(text, DIET)
        messages = read.warnings
    except InputError as error:
        messages = str(error)
    assert "`fill_down: cohort`" in messages
    assert "elete" not in messages
    assert list(read(text, DIET, fill_down="cohort")["cohort"]) == ["a", "a", "b", "b"]
    assert read.warnings == ""


def test_a_label_alone_above_one_block_is_told_of(read):
    read("cohort,day,shad\na,,\n,1,1\n,90,1", DIET)
    assert "`fill_down: cohort`" in read.warnings


def test_where_tells_of_rows_without_a_label(read):
    read("lake,cohort,number\nnorth,a,1\n,b,2\nsouth,a,3", where={"lake": "north"})
    assert "row 3, column 'lake'" in read.warnings


@pytest.mark.parametrize(
    ("text", "spec", "left_out"),
    [
        ("cohort,number\na,1000\nb,500\n,1500", NUMBERS, [4]),
        ('cohort,number\na,"1,000.0"\nb,500\nTOTAL,"1,500"', NUMBERS, [4]),
        ("cohort,number\na,1000\nb,500\nAll ages,1500", NUMBERS, [4]),
        ("cohort,number\nTotal,1500\na,1000\nb,500", NUMBERS, [2]),
        ("year,number\n2020,10\n2021,30\nMean,20", NUMBERS, [4]),
        ("year,cohort,number\n2020,a,1\n2020,b,2\n2020,,3\n2021,a,4\n2021,b,5\n2021,,9", NUMBERS, [4, 7]),
        (
            "year,cohort,number\n2020,a,1\n2020,b,2\n2020,sum,3\n2021,a,4\n2021,sum,4\n,Grand total,7",
            NUMBERS,
            [4, 6, 7],
        ),
        ("length_mm,weight_g\n100,10\n200,80\n150,30\n120,20\n570,140", FISH, [6]),
        ("id,length_mm\n1,100\n2,200\nAverage,150", FISH, [4]),
    ],
)
def test_a_row_of_totals_is_left_out_with_a_warning(read, text, spec, left_out):
    frame = read(text, spec)
    assert sorted(set(range(2, text.count("\n") + 2)) - set(frame.index)) == left_out
    assert f"{', '.join(map(str, left_out))}: This sums up other rows" in read.warnings


@pytest.mark.parametrize(
    ("text", "spec", "is_told"),
    [
        ("cohort,number\na,1000\nb,500\n,700", NUMBERS, False),
        ("cohort,number\na,500\n,500", NUMBERS, False),
        ("cohort,year,number\ntotal,2020,5\ntotal,2021,5\ntotal,2022,10", NUMBERS, False),
        ("length_mm\n100\n200\n300", FISH, False),
        ("cohort,survival\na,0.2\nb,0.3\n,0.5", SURVIVAL, True),
        ("cohort,number\na,1000\nb,500\ntotal,1700", NUMBERS, True),
    ],
)
def test_other_rows_stay(read, text, spec, is_told):
    assert len(read(text, spec)) == text.count("\n")
    assert bool(read.warnings) == is_told


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("cohort,number\na,1\na,1", "if one is a copy, delete it"),
        ("cohort,number\na,1\na,2", "Their values differ"),
        ("cohort,number\nAge 2,1\nage  2,2", "Capitals, spaces"),
        ("cohort,id,basin,number\na,1,north,1\na,2,south,1", "The column 'basin'"),
    ],
)
def test_only_a_true_copy_is_to_be_deleted(read, text, advice):
    with pytest.raises(InputError, match=advice) as raised:
        read(text)
    assert ("elete" in str(raised.value)) == ("copy" in advice)


def test_text_that_differs_only_in_case_is_told_of(read):
    read("tag,length_mm\n1BF0,100\n1bf0,120", FISH)
    assert "'1BF0' and '1bf0' differ only in capitals" in read.warnings


def test_a_heading_twice(read):
    with pytest.raises(InputError, match="2 columns are headed 'N'"):
        read("cohort,N,N\na,1,2", columns={"number": "N"})
    read("cohort,number,number.1\na,1,2")
    assert "a second column 'number'" in read.warnings


@pytest.mark.parametrize(("second", "errors"), [("walleye: {a: 2}", 1), ("f: male", 1), ("f: female", 0)])
def test_keys_that_differ_only_in_case(tmp_path, second, errors):
    path = tmp_path / "s.yml"
    path.write_text(f"Walleye: {{a: 1}}\nF: female\n{second}", encoding="utf-8")
    problems = Problems()
    read_yaml(path, problems)
    assert len(problems.errors) == errors


@pytest.mark.parametrize(
    ("heading", "spec", "name", "given", "expected"),
    [
        ("Number (thousands)", NUMBERS, "number", 2.5, 2500),
        ("Number (x 1000)", NUMBERS, "number", 2.5, 2500),
        ("Number ('000s)", NUMBERS, "number", 2.5, 2500),
        ("number_millions", NUMBERS, "number", 2.5, 2.5e6),
        ("Number (10^3)", NUMBERS, "number", 2.5, 2500),
        ("Survival [pct]", SURVIVAL, "survival", 60, 0.6),
        ("% survival", SURVIVAL, "survival", 60, 0.6),
        ("TL_in", FISH, "length_mm", 10, 254),
    ],
)
def test_a_scale_in_a_heading_is_applied(read, heading, spec, name, given, expected):
    assert read(f"{heading}\n{given}", spec)[name].item() == pytest.approx(expected)
    assert read.warnings == ""


@pytest.mark.parametrize(
    ("heading", "spec", "name"),
    [
        ("Stock (kg)", NUMBERS, "number"),
        ("Stock (dozens)", NUMBERS, "number"),
        ("Stock (%)", NUMBERS, "number"),
        ("Size (0.1 mm)", FISH, "length_mm"),
        ("size_furlongs_per_m2", FISH, "length_mm"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_questioned(read, heading, spec, name):
    read(f"{heading}\n50", spec, columns={name: heading})
    assert f"column '{heading}'" in read.warnings


@pytest.mark.parametrize(
    "heading", ["Number (per ha)", "number/acre", "N per 100 m2", "density", "fish/km", "#/ha"]
)
def test_a_density_is_never_a_count(read, heading):
    with pytest.raises(InputError, match="'number' is missing") as raised:
        read(f"cohort,{heading}\na,2.5")
    assert "Is it" not in str(raised.value)
    with pytest.raises(InputError, match="a density and not a count"):
        read(f"cohort,{heading}\na,2.5", columns={"number": heading})


@pytest.mark.parametrize("heading", ["number_dead", "lower_number", "member"])
def test_a_heading_that_is_merely_like_ours_is_not_suggested(read, heading):
    with pytest.raises(InputError, match="The header has"):
        read(f"cohort,{heading}\na,2")


def test_a_heading_is_read_as_what_it_says(read):
    frame = read("mortality\n0.2", SURVIVAL, columns={"survival": "mortality"})
    assert (frame["mortality"].item(), frame["survival"].count()) == (0.2, 0)
    assert "read as what it says" in read.warnings


def test_a_table_tells_which_headings_it_took(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("fl,TL,Wt (kg)\n190,200,0.1", encoding="utf-8")
    taken = open_table(path, FISH).taken()
    assert [tuple(vars(column).values()) for column in taken.values()] == [
        ("TL", "mm", True),
        ("Wt (kg)", "kg", False),
    ]


def test_many_like_problems_are_one_with_a_count(read):
    with pytest.raises(InputError, match="first of 300 like it") as raised:
        read("cohort,number\n" + "".join(f"c{n},1\nc{n},2\n" for n in range(300)))
    assert len(raised.value.problems) == 1
    problems = Problems()
    for row in [*range(2000), 7]:
        problems.warn("t.csv", f"row {row}", f"'{chr(97 + row % 26)}' weighs {row} g.", "Check it.")
    problems.warn("t.csv", "", "Another thing.")
    problems.condense()
    assert [warning.place for warning in problems.warnings] == ["row 0", ""]
    assert "first of 2,000 like it" in problems.warnings[0].what
