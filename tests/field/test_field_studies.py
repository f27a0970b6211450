"""Each study has one oddity. Its expected kilograms are those of the same inputs in a tidy form."""

from pathlib import Path

import pytest

from notebook_runs import run_notebooks, tables, texts
from piscivore import InputError, build_schedule, fit_schedule, load_study, population_consumption
from piscivore.study.predators.abundance import start_numbers

STUDIES = Path(__file__).parent / "studies"


def load(case):
    return load_study(STUDIES / (case if case.endswith(".yml") else f"{case}/study.yml"))


def told(study):
    return " ".join(map(str, study.warnings))


def numbers(study):
    return start_numbers(study, build_schedule(study).periods)


@pytest.mark.parametrize(
    ("case", "kg", "warning"),
    [
        ("merged-cohort-cells", 917.0, ""),
        ("number-per-ha", 984.8, "read as what it says"),
        ("totals-row-becomes-cohort", 1702.2, "row 4: This sums up other rows"),
        ("usgs-rdb", 984.8, "'Eqp' was taken to mean that there is no value"),
        ("year-month-day", 984.8, ""),
        ("temp-heading", 984.8, ""),
        ("format-quoted", 984.8, ""),
    ],
)
def test_it_eats_what_its_tidy_twin_does(case, kg, warning):
    study = load(case)
    eaten = population_consumption(study, fit_schedule(build_schedule(study)))
    assert eaten["consumption_kg"].sum() == pytest.approx(kg, abs=0.05)
    assert warning in told(study) if warning else not study.warnings


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        ("lakes-averaged", "whatever their 'lakename'"),
        ("year-first-dates", "'20/01/01' was read as 1 January 2020"),
        ("sentinel-999", "'999' was taken to mean that there is no value"),
        ("one-fish-mean", "rest on one or two fish"),
        ("dry-weight-energy", "22,000 J/g, looks like that of a gram of dry weight"),
        ("kg-under-g", "1.2 g is absurd for most fish of age 5"),
        ("swapped-weights", "lose 58% of their weight"),
        ("juvenile-parameters", "are for young fish"),
        ("logger-gap-90-days", "90 days, where the usual step is 1"),
    ],
)
def test_a_doubt_is_told(case, warning):
    assert warning in told(load(case))


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ("predator-twice-by-case", "already set in line 7"),
        ("site-column", "The column 'site', which is not read, tells them apart"),
        ("one-undated-row", "row 11"),
    ],
)
def test_a_fault_is_refused_with_its_place(case, error):
    with pytest.raises(InputError, match=error):
        load(case)


@pytest.mark.parametrize("file", ["first.yml", "study.yml"])
def test_mortality_is_never_survival(file):
    left = numbers(load(f"mortality-read-as-survival/{file}"))["end_number"]
    assert left.item() == pytest.approx(1000 * 0.8 ** (31 / 365))


def test_in_one_survey_each_age_grows_to_the_next():
    periods = build_schedule(load("one-survey")).periods
    assert periods[["start_weight_g", "end_weight_g"]].iloc[0].tolist() == pytest.approx([80, 1e-5 * 280**3])


def test_one_estimate_is_split_and_says_how():
    study = load("one-estimate")
    assert numbers(study)["number"].tolist() == [500, 500]
    assert "split evenly" in told(study)


def test_a_recapture_day_counts_once():
    assert build_schedule(load("recapture-day-overlap")).periods["days"].tolist() == [15, 16]


@pytest.mark.parametrize(
    ("case", "notebook", "said"),
    [
        ("counted-fish-dropped/study.yml", 5, "2021, without age 2"),
        ("empty-headline/study.yml", 5, "2.75 tonnes in 2020, without b"),
        ("zip-crash/study.yml", 4, "The average largemouth bass eats"),
        ("none-lose-weight/study.yml", 2, "loses 23.5 g"),
        (
            "scenario-sentence/warm.yml",
            4,
            "It loses 20.5 g in 31 days, where in the base study it loses 23.5 g",
        ),
    ],
)
def test_the_report_says_what_is_so(case, notebook, said):
    assert said in " ".join(texts(run_notebooks(STUDIES / case, [notebook]), "finding", "sentence"))


def test_freezing_water_runs_and_the_days_are_counted():
    """It rises from 0 C by 4/30 a day, so eight days are under 1 C. No bass gains a tenth in such water."""
    shown = run_notebooks(STUDIES / "zero-degrees/study.yml", [1, 3])
    assert "below 1 °C on 8 of the 31 days" in " ".join(texts(shown, "assumption"))
    assert tables(shown)["p_values"]["status"].item() == "target too high"
    schedule = build_schedule(load("zero-degrees"))
    assert fit_schedule(schedule.at_p([0.5])).p_values()["status"].item() == "ok"


STANZAS = "cohort,age,season,start_date,end_date,start_weight_g,end_weight_g\n"


@pytest.mark.parametrize(
    ("bass", "files", "warning"),
    [
        (
            {},
            {
                "stanzas": f"{STANZAS}a,3,one,2021-05-01,2021-06-30,900,1000\n"
                "a,3,two,2021-07-01,2021-08-30,1900,2000"
            },
            "jumps from 1,000 g",
        ),
        (
            {},
            {"energy": "prey,energy_j_g\nshad,1200\ncrayfish,3000"},
            "'shad', 1,200 J/g, looks like calories",
        ),
        ({"body_energy": {"constant_j_g": 1550}}, {}, "bass, 1,550 J/g, looks like calories"),
        ({}, {"diet": "cohort,shad,crayfish\n,1,0\nadult,0.5,0.5"}, "row 2: This is not used"),
        (
            {"stanzas": None, "weight_at_age": {"means": "w.csv"}},
            {"w": "age,weight_g,length_mm\n1,100,20\n2,300,28"},
            "100 g is absurd for a length of 20 mm",
        ),
        (
            {"abundance": {"numbers": "n.csv"}},
            {"stanzas": f"{STANZAS}a,3,,2021-05-01,2021-06-30,900,1000", "n": "age,number\n3,50\n4,20"},
            "row 3: These fish are counted but have no growth, so no total includes them (age 4)",
        ),
    ],
)
def test_other_slips_of_these_kinds(small_lake, bass, files, warning):
    assert warning in told(small_lake(bass, files))
