"""Inputs that could be run, but would not do what the user meant, are told of."""

import pytest

from piscivore.files.problems import InputError
from piscivore.study.predators.build import build_schedule

STANZAS = "cohort,start_date,end_date,start_weight_g,end_weight_g\n"
UNFITTED = {"stanzas": "cohort,start_day,end_day,start_weight_g\nadult,1,31,2000\n"}
COUNTED = {"abundance": {"numbers": "n.csv", "survival": "s.csv"}}
FED = {"feeding": "f.csv"}
CURVE = {"readings": None, "curve": {"mean_c": 70, "cos_c": 0, "sin_c": 0}}


def seasons(*spans):
    rows = "".join(f"s{at},a,{','.join(map(str, span))}\n" for at, span in enumerate(spans))
    tables = {"stanzas": f"season,{STANZAS}{rows}", "n": "number\n1000\n", "s": "survival\n0.5\n"}
    return {"bass": COUNTED, "tables": tables}


def readings(column, first, second):
    rows = [f"{value},{day},15" for value in (first, second) for day in range(1, 366, 30)]
    return {"tables": {"temperature": "\n".join([f"{column},day,temperature_c", *rows])}}


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"tables": {"diet": "cohort,shad,crayfish\n,1,0\nadlt,0,1\n"}}, "Did you mean 'adult'?"),
        ({"tables": {"diet": "predator,shad,crayfish\n,1,0\nbas,0,1\n"}}, "Did you mean 'bass'?"),
        ({"tables": {"diet": "from_age,shad,crayfish\n,1,0\n3,0,1\n"}}, "The stanzas give no age"),
        ({"tables": {"diet": "date,shad\n2020-05-01,1\n2020-08-08,1\n"}}, "2021 lies 365 days outside"),
        (
            {"bass": COUNTED, "tables": {"n": "number\n9\n", "s": "year,survival\n2020,0.5\n"}},
            "No survival applies to bass, adult (2021)",
        ),
        (
            {"bass": FED, "tables": UNFITTED | {"f": "day,p\n1,0.5\n30,0.5\n"}},
            "31 January lies 1 day outside",
        ),
        ({"bass": FED, "tables": {"f": "p\n0.5\n"}}, "No stanza uses it."),
        ({"bass": {"spawning": [{"date": "9 August", "share": 0.1}]}}, "nothing is spawned"),
        ({"bass": {"body_energy": {"constant_j_g": 5}}}, "5 J/g, looks like kilojoules"),
        ({"temperature": {"offset_c": 25}}, "43 C, outside the plausible"),
        ({"prey": {"contents": "c.csv"}, "tables": {"c": "prey\nshad\n"}}, "No predator uses it."),
        (
            {"tables": {"stanzas": "cohort,start_day,end_day,start_weight_g,p\na,1,401,2000,0.4\n"}},
            "lasts well over a year",
        ),
        ({"bass": {"abundance": {"survival": "s.csv"}}, "tables": {"s": "survival\n0.5\n"}}, "no numbers"),
        (seasons(("1-Jan", "9-Jan", 20, 21), ("11-Jan", "1-Mar", 21, 30)), "no fish die in them"),
        (seasons(("1-Apr", "31-Dec", 20, 40), ("1-Jan", "31-Mar", 40, 45)), "bass, a (s0) begins the year"),
        (
            seasons(("2020-04-01", "2020-12-31", 20, 40), ("2021-01-01", "2021-03-31", 40, 45)),
            "starts afresh",
        ),
        (readings("Depth (m)", 1, 30), "whatever their depth"),
        (readings("year", 2020, 2021), "whatever their year"),
    ],
)
def test_one_warning_names_the_slip(small_lake, changes, told):
    (warning,) = small_lake(**changes).warnings
    assert told in str(warning)


@pytest.mark.parametrize(
    "changes",
    [
        {"tables": {"diet": "predator,year,shad\nbass,2021,1\nbass,2019,1\nwalleye,2021,1\n"}},
        {"tables": {"stanzas": STANZAS + "a,2020-01-01,2020-12-31,2000,2300\n"}},
        {"bass": FED, "tables": UNFITTED | {"f": "day,p\n1,0.5\n31,0.5\n"}},
        {"bass": {"spawning": [{"date": "8 August", "share": 0.1}]}},
        seasons(("1-Apr", "31-Dec", 20, 40), ("1-Jan", "31-Mar", 40, 45)) | {"year_starts": "1 April"},
        seasons(("2020-04-01", "2020-12-31", 20, 40), ("2021-04-01", "2021-12-31", 20, 40)),
        readings("station", "dam", "Dam"),
    ],
)
def test_sound_inputs_get_no_warning(small_lake, changes):
    assert small_lake(**changes).warnings == []


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"tables": {"diet": "month,shad\n5,1\n8,1\n"}}, "A month is not read as a date"),
        ({"temperature": CURVE}, "would reach 70 C"),
        ({"bass": FED, "tables": UNFITTED | {"f": "ration\n1.5\n"}}, "could be ration_g or ration_percent"),
        ({"tables": {"stanzas": f"predator,{STANZAS}bas,a,1-May,1-Jun,20,30\n"}}, "no row for bass"),
        ({"tables": {"stanzas": "cohort,start_length_mm\na,100\n"}}, "The header has"),
        ({"bass": {"overrides": {"ra": -1}}}, r"study.yml, line \d+, .*RA is -1"),
        ({"bass": {"species": "walleye"}}, "species_table"),
    ],
)
def test_an_error_points_to_the_cause(small_lake, changes, told):
    with pytest.raises(InputError, match=told):
        small_lake(**changes)


def test_one_table_of_stanzas_serves_several_predators(small_lake):
    stanzas = (
        f"predator,{STANZAS}bass,adult,1-May,1-Jun,2000,2100\nLargemouth Bass,adult,1-May,1-Jun,400,420\n"
    )
    other = {"largemouth bass": {"stanzas": "stanzas.csv", "diet": "diet.csv"}}
    periods = build_schedule(small_lake(tables={"stanzas": stanzas}, predators=other)).periods
    assert periods[["predator", "start_weight_g"]].to_numpy().tolist() == [
        ["bass", 2000],
        ["largemouth bass", 400],
    ]


@pytest.mark.parametrize("heading", ["Final number", "number_end"])
def test_a_reworded_optional_column_is_not_passed_over_in_silence(small_lake, heading):
    lake = small_lake({"abundance": {"numbers": "n.csv"}}, {"n": f"number,{heading}\n9,5\n"})
    assert f"columns: {{end_number: {heading}}}" in str(*lake.warnings)


@pytest.mark.parametrize(
    ("heading", "temperature_c", "warnings"),
    [("TempF", 0, 0), ("Temp, °F", 0, 0), ("Temp (Réaumur)", 32, 1), ("depth_m", 32, 1), ("Surface", 32, 0)],
)
def test_a_named_heading_gives_its_unit_or_a_warning(small_lake, heading, temperature_c, warnings):
    table = {"file": "temperature.csv", "columns": {"temperature_c": heading}}
    lake = small_lake(tables={"temperature": f'"{heading}",x\n32,1\n'}, temperature={"readings": table})
    assert build_schedule(lake).temperature_c[0] == pytest.approx([temperature_c], abs=1e-9)
    assert len(lake.warnings) == warnings
