"""Slips that would fill the memory or run without end are refused, and large real studies are not.

The expected counts are products of the inputs' sizes, and the limits are those of docs/limits.md.
"""

import numpy as np
import pandas as pd
import pytest

import piscivore as pv
from piscivore.files import limits
from piscivore.files.problems import InputError
from piscivore.files.raw_cells.dates import stray_dates
from piscivore.run.cli import main
from piscivore.study.work import check_grown_fish, check_site_days

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTHS = [f"2023-{month:02}-01" for month in range(1, 13)]
SEASONS_C = [4, 5, 8, 12, 17, 22, 25, 24, 20, 14, 9, 5]
WATER = pd.DataFrame({"date": MONTHS, "temperature_c": SEASONS_C})
STANZAS = "cohort,start_date,end_date,start_weight_g,end_weight_g\n"


def grown(**keywords):
    return pv.growth_potential(
        "largemouth bass", **{"temperature": WATER, "weight": 100, "p": 0.5} | keywords
    )


def with_may_in(year):
    return [date.replace("2023-05", f"{year}-05") for date in MONTHS]


def at_sites(dates, sites):
    """Readings as `site_readings` gives them, and the rows of a file with a column for each site."""
    days = np.tile(np.array(dates, "datetime64[D]"), sites)
    readings = pd.DataFrame({"site": np.repeat(range(sites), len(dates)), "depth_m": np.nan, "date": days})
    return readings, pd.Index(np.tile(range(2, len(dates) + 2), sites))


@pytest.mark.parametrize("year", ["2200", "1823", "1023", "0202"])
@pytest.mark.parametrize("water_c", [SEASONS_C, 15], ids=["seasonal", "constant"])
def test_init_names_a_stray_date_among_sites(tmp_path, capsys, year, water_c):
    sites = pd.DataFrame({"date": with_may_in(year)} | {f"s{site}": water_c for site in range(4)})
    sites.to_csv(tmp_path / "sites.csv", index=False)
    options = ["--temperature", str(tmp_path / "sites.csv"), "--weight", "100", "--p", "0.5"]
    assert main(["init", str(tmp_path / "a"), "--species", "largemouth bass", *options]) == 2
    assert f"sites.csv, row 6, column 'date': '{year}-05-01'" in "".join(capsys.readouterr())


def test_a_stray_date_in_captures_is_named():
    dates = ["2023-04-01", "2023-08-01", "2023-04-01", "2200-08-01"]
    captures = pd.DataFrame({"tag": list("aabb"), "date": dates, "weight_g": [100, 130, 110, 150]})
    with pytest.raises(InputError, match="'2200-08-01' is more than 150 years from"):
        pv.tagged("largemouth bass", captures=captures, temperature=WATER)


def test_a_stanza_that_ends_in_2200_is_named(small_lake):
    with pytest.raises(InputError, match=r"stanzas.csv, row 2: .* until 8 August 2200"):
        small_lake(tables={"stanzas": STANZAS + "adult,2021-05-01,2200-08-08,2000,2300\n"})


def test_old_surveys_blanks_and_dates_without_a_year_are_no_strays():
    days = np.array(["1900-07-01", "2023-07-01", "2023-08-01", "NaT", "1801-06-01"], "datetime64[D]")
    assert not stray_dates(days, limits.MAX_GAP_YEARS).any()
    assert stray_dates(days, 100).tolist() == [True, False, False, False, False]


def test_a_nearer_stray_date_is_refused_only_where_it_costs_much():
    check_site_days(*at_sites(with_may_in(2073), 10), "sites.csv")
    added = 3000 * (pd.Timestamp("2073-05-01") - pd.Timestamp("2023-12-01")).days
    with pytest.raises(InputError, match=rf"sites.csv, row 6: 1 May 2073 .* adds {added:,} days"):
        check_site_days(*at_sites(with_may_in(2073), 3000), "sites.csv")


def test_too_many_days_at_sites_are_refused_with_the_first_and_last_date():
    century = [f"{year}-07-01" for year in range(1920, 2021, 10)]
    check_site_days(*at_sites(century, 1000), "sites.csv")
    with pytest.raises(InputError, match=r"from 1 July 1920 to 1 July 2020.* 109,578,000 days"):
        check_site_days(*at_sites(century, 3000), "sites.csv")


def test_3000_warmings_by_100_values_of_p_are_refused():
    with pytest.raises(InputError, match=r"300,100 scenarios, and the limit is 5,000. Give fewer warmings"):
        grown(p=np.arange(1, 101) / 100, warming=np.arange(1, 3001) / 1000)


@pytest.mark.parametrize(
    ("limit", "words"), [("MAX_GROWN_FISH", "6 fish"), ("MAX_GROWN_DAYS", "2,010 fish-days")]
)
def test_growth_potential_counts_its_fish_and_their_days(monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match=words):  # 3 climates, 2 values of p, and 335 days
        grown(p=[0.4, 0.6], warming=[2, 4])


def test_10000_sites_over_ten_years_are_within_the_limits():
    check_grown_fish(("", ""), 4, 3, fish=10_000 * 10 * 12, fish_days=10_000 * 3653 * 12)


def test_one_stanza_of_a_century_among_thousands_is_named(small_lake):
    rows = [f"c{cohort},1,{36_000 if cohort == 7 else 360},100,200\n" for cohort in range(6000)]
    stanzas = "cohort,start_day,end_day,start_weight_g,end_weight_g\n" + "".join(rows)
    with pytest.raises(InputError, match=r"in row 9, lasts 36,000 days.* 216,000,000 days"):
        small_lake(tables={"stanzas": stanzas})


def test_draws_count_as_work(small_lake, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DRAWN_DAYS", 1_000_000)
    with pytest.raises(InputError, match=r"100 days, 20,000 times over.* Lower `uncertainty.draws`"):
        small_lake(uncertainty={"draws": 20_000})


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("number", "1e99"),
        ("number", "1e-99"),
        ("area", "1e99"),
        ("from-age", "9" * 400),
        ("body-energy", "1e9"),
    ],
)
def test_an_unreal_flag_is_refused_before_any_file_is_read(tmp_path, capsys, flag, value):
    options = ["--species", "largemouth bass", "--fish", "absent.csv", f"--{flag}", value]
    assert main(["init", str(tmp_path / "a"), *options]) == 2
    assert f"--{flag}: " in capsys.readouterr().err
    assert not (tmp_path / "a").exists()


def test_a_larva_grows_but_a_fish_of_no_weight_is_refused():
    assert grown(weight=0.0001).growth()["start_weight_g"].tolist() == [0.0001]
    with pytest.raises(InputError, match="`weight`: 1e-99 is too close to zero"):
        grown(weight=1e-99)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"area_ha": 1e99}, "`area_ha`"),
        ({"prey": {"weight_g": {"shad": 1e-99}}}, "`prey.weight_g`"),
        ({"bass": {"overrides": {"ra": 1e99}}}, "`predators.bass.overrides`"),
        ({"bass": {"abundance": {"scale": 1e99}}}, "`predators.bass.abundance.scale`"),
        ({"tables": {"energy": "prey,energy_j_g\nshad,5e99\ncrayfish,3000\n"}}, "row 2, column 'energy_j_g'"),
        ({"tables": {"stanzas": STANZAS + "a,2021-05-01,2021-08-08,1e-99,9\n"}}, "column 'start_weight_g'"),
    ],
)
def test_an_unreal_setting_or_cell_is_refused(small_lake, changes, place):
    with pytest.raises(InputError, match=f"{place}: .* to be real: the limit is"):
        small_lake(**changes)


def test_a_trillion_larvae_and_a_trace_of_a_prey_are_real(small_lake):
    tables = {"numbers": "cohort,number\nadult,1e12\n", "diet": "prey,share\nshad,1\ncrayfish,1e-40\n"}
    study = small_lake({"abundance": {"numbers": "numbers.csv"}}, tables)
    assert study.predators["bass"].abundance.numbers.read()["number"].tolist() == [1e12]


@pytest.mark.parametrize(
    ("column", "value"), [("Initial_W", "1e-99"), ("N_indiv", "1e99"), ("Last_day", "2200-01-01")]
)
def test_an_unreal_run_of_an_fb4_design_is_left_out(tmp_path, capsys, column, value):
    run = {"Species_txt": "largemouth bass", "Initial_W": 100, "N_indiv": 5, "fit.to": "p-value"}
    run |= {"fit.to.value": 0.5, "Day_1": "2023-01-01", "First_day": 1, "Last_day": 30}
    run |= {"T_File": "t.csv", "Prey_E_File": "e.csv", "Diet_File": "d.csv"}
    for name, heading, amount in (("t", "temperature", 20), ("e", "shad", 5000), ("d", "shad", 1)):
        (tmp_path / f"{name}.csv").write_text(f"day,{heading}\n1,{amount}\n30,{amount}\n")
    pd.DataFrame([run, run | {column: value}]).to_csv(tmp_path / "design.csv", index=False)
    assert main(["fb4", str(tmp_path / "design.csv"), "--out", str(tmp_path / "out")]) == 1
    printed = "".join(capsys.readouterr())
    assert f"Run 2: design.csv, column '{column}': '{value}' cannot be used" in printed
    assert "1 of 2 runs worked" in printed
