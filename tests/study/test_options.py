"""Options laid on whole studies. Expected values are closed forms, unless a test says otherwise."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import piscivore as pv
from piscivore.analysis.lake import Lake
from piscivore.files.problems import InputError
from piscivore.shipped import DATA
from piscivore.study.species_cache import fetched_table

CASE = Path(__file__).parents[1] / "field" / "prey" / "removal-scenario"
pytestmark = pytest.mark.filterwarnings("ignore:What a population eats")
FB4_TABLE = fetched_table()  # looked for before the tests hide the cache
FEW_DRAWS = {"uncertainty.draws": 40}
STANZAS = "cohort,age,start_day,end_day,start_weight_g,end_weight_g\n"
STEADY = {
    "stanzas": STANZAS + "young,2,1,365,500,900\nmiddle,3,1,365,900,1400\nold,4,1,365,1400,1900\n",
    "numbers": "age,number\n2,1000\n3,500\n4,250\n",
    "survival": "survival\n0.5\n",
    "stock": "prey,production_kg\nshad,20000\n",
}
COUNTED = {"abundance": {"numbers": "numbers.csv", "survival": "survival.csv"}}


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    monkeypatch.setattr("piscivore.study.uncertainty.resampling.RESAMPLES", 10)


@pytest.fixture
def steady(small_lake):
    """Makes a lake whose bass halve each year, with some tables or settings changed."""

    def make(bass=None, tables=None, **settings):
        study = small_lake(
            COUNTED | (bass or {}), STEADY | (tables or {}), uncertainty={"draws": 40}, **settings
        )
        return Lake(study)

    return make


def options(*rows):
    return pd.DataFrame([dict(option=name, **columns) for name, columns in rows])


def totals(table, option, column="consumption_kg"):
    return table.loc[(table["option"] == option) & (table["prey"] == "total"), column].to_numpy()


def test_a_steady_population_stays_level_and_year_one_is_the_studys_own(steady):
    lake = steady()
    table = lake.project(options(("more", {"recruitment": 1.5})))
    assert totals(table, "no change") == pytest.approx([lake.consumption()["consumption_kg"].sum()] * 20)
    assert totals(table, "more", "change_percent")[[0, 3, 19]] == pytest.approx([0, 50, 50])
    first = table[(table["option"] == "no change") & (table["year"] == 1)].set_index("prey").sort_index()
    own = lake.intervals().set_index("prey").sort_index()
    np.testing.assert_allclose(first[["lower_kg", "upper_kg"]], own[["lower_kg", "upper_kg"]], rtol=1e-5)


def test_the_first_year_of_a_removal_is_the_study_with_that_cause_of_death(steady):
    outlook = steady().outlook(options(("cull", {"removal": 0.2, "from_age": 3})))
    culled = steady(tables={"survival": "cause,from_age,survival\nall,,0.5\ncull,3,0.8\n"})
    assert totals(outlook.consumption(), "cull")[0] == pytest.approx(
        culled.consumption()["consumption_kg"].sum()
    )
    assert outlook.predators(long_run=True)["number"].tolist() == pytest.approx([1750, 1000 + 500 + 200])
    life = outlook.lifetime()
    assert totals(life, "no change", "lifetime_kg") == pytest.approx(
        totals(outlook.consumption(), "no change")[0] / 1000
    )
    assert set(life["from_age"]) == {2}


def test_a_weak_last_year_class_does_not_set_the_recruitment_unless_asked(steady):
    lake = steady(tables={"numbers": "age,number\n2,125\n3,500\n4,250\n"})
    level, youngest = lake.outlook(), lake.outlook(recruits="youngest")
    assert level.predators(long_run=True)["number"].item() == pytest.approx(875)
    assert youngest.predators(long_run=True)["number"].item() == pytest.approx(125 * 1.75)
    assert "500 bass join" in level.assumptions()[0] and "now has 125" in level.assumptions()[0]
    assert "Even with no change" in youngest.warnings()[0]


def test_other_removals_replace_todays_harvest_and_stocking_keeps_it(steady):
    outlook = steady({"length_weight": {"a": 1e-5, "b": 3}}).outlook(
        options(
            ("Today", {"removal": 0.2}),
            ("the same", {"removal": 0.2, "from_length_mm": 100}),
            ("closed", {"removal": 0}),
            ("twice", {"recruitment": 2}),
        )
    )
    end = outlook.predators(long_run=True).set_index("option")
    catch = 1750 * np.log(0.8) / np.log(0.5) * 0.5
    assert end["harvest_number"].tolist() == pytest.approx([catch, catch, 0, 2 * catch], rel=1e-5)
    assert end.loc["closed", "number"] == pytest.approx(1000 * (1 + 0.625 + 0.625**2))
    assert "replaces today's harvest" in " ".join(outlook.findings())
    assert "an assumed CV of 10%" in " ".join(outlook.assumptions())


def test_seasons_sexes_and_years_start_from_the_last_whole_year(steady):
    stanzas, numbers = [], []
    for year, times in ((2019, 1), (2020, 2), (2021, 9)):
        for age, sex, number in ((2, "", 1000), (3, "male", 100), (3, "female", 400)):
            if year < 2021 or age == 2:
                labels = {"cohort": f"age {age} {sex}", "age": age, "sex": sex}
                numbers.append({"cohort": labels["cohort"], "year": year, "number": times * number})
                for half, (season, start, end) in enumerate(
                    [("early", "01-01", "06-30"), ("late", "07-01", "12-31")]
                ):
                    weight_g = 400 * age + 200 * half
                    dates = {"start_date": f"{year}-{start}", "end_date": f"{year}-{end}"}
                    stanzas.append(
                        labels
                        | dates
                        | {"season": season, "start_weight_g": weight_g, "end_weight_g": weight_g + 200}
                    )
    survival = "survival,days\n0.5,366\n"
    lake = steady(
        tables={"stanzas": pd.DataFrame(stanzas), "numbers": pd.DataFrame(numbers), "survival": survival}
    )
    outlook = lake.outlook()
    assert totals(outlook.consumption(), "no change") == pytest.approx(
        [lake.consumption().query("year == 2020")["consumption_kg"].sum()] * 20
    )
    assert "start from 2020" in outlook.assumptions()[0]


def test_a_study_of_summers_alone_dies_all_year(steady):
    summers = STANZAS + "young,2,100,250,500,600\nmiddle,3,100,250,900,1000\nold,4,100,250,1400,1500\n"
    assert steady(tables={"stanzas": summers}).outlook().predators()["number"].tolist() == pytest.approx(
        [1750] * 20
    )


def test_the_target_is_met_by_what_it_finds_and_other_predators_can_put_it_out_of_reach(steady):
    pike = {"species": "striped bass adult", "stanzas": "stanzas.csv", "diet": "diet.csv"} | COUNTED
    lake = steady(predators={"pike": pike}, prey_stock={"stocks": "stock.csv"})
    today = lake.consumption().query("prey == 'shad'")["consumption_kg"].sum() / 20_000
    outlook = lake.outlook(target={"share_of_production": 0.75 * today, "predator": "bass"})
    assert outlook.balance()["share_of_production"].tolist() == pytest.approx([today] * 20)
    found = outlook.target().query("by_year.isna()").set_index("lever")
    assert found.loc["recruitment", "value"] == pytest.approx(0.5, abs=1e-5)  # the pike eat half
    cull = options(("cull", {"predator": "bass", "removal": found.loc["removal", "value"]}))
    assert lake.outlook(cull).balance(long_run=True)["share_of_production"].iloc[1] == pytest.approx(
        0.75 * today, rel=1e-5
    )
    hopeless = lake.outlook(target={"share_of_production": 0.4 * today, "predator": "bass"})
    assert set(hopeless.target()["result"]) == {"out of reach"}
    assert "No removal of bass" in " ".join(hopeless.findings())


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"choices": "option,removal\ntoday,0.6\n"}, "only 50.0% of them die of all causes"),
        ({"choices": "option,removal\ncull,20\n"}, "row 2"),
        ({"choices": "option,removal,predator\ncull,0.2,pike\n"}, "no predator 'pike'"),
        ({"choices": "option,removal,from_length_mm,to_length_mm\nslot,0.2,450,350\n"}, "two rows"),
        ({"choices": "option,recruitment\nmore,2\nmore,3\n"}, "more than one recruitment"),
        ({"choices": "option,removal,from_length_mm\nlimit,0.2,400\n"}, "nothing relates its weights"),
        ({"choices": "option,removal\n" + "".join(f"cull {n},0.1\n" for n in range(101))}, "100 options"),
        ({"survival": "survival\n1\n"}, "ever die"),
        ({"numbers": "age,number\n2,1000\n4,250\n"}, "no counted cohort of age 3"),
        ({"stanzas": STANZAS + "adult,,1,365,500,900\n", "numbers": "number\n100\n"}, "has no age"),
    ],
)
def test_faults_are_refused_when_the_study_is_loaded(steady, tables, message):
    with pytest.raises(InputError, match=message):
        steady(tables={"choices": "option,removal\ncull,0.2\n"} | tables, options={"choices": "choices.csv"})


def test_faulty_keywords_and_uncounted_fish_are_refused(steady):
    with pytest.raises(InputError, match="years"):
        steady().project(years=101)
    with pytest.raises(InputError, match="A target needs"):
        steady().outlook(target={"share_of_production": 0.5})
    with pytest.raises(InputError, match="no number of fish"):
        steady({"abundance": {"survival": "survival.csv"}}).project()


def test_classes_of_length_end_in_a_plus_group():
    fish = pd.read_csv(DATA / "net_survey" / "fish.csv").filter(regex="(?i)length|weight")
    water = DATA / "net_survey" / "temperature.csv"
    lake = pv.population(
        "largemouth bass",
        fish=fish,
        temperature=water,
        growth=(500, 0.3, 0),
        number=5000,
        mortality=0.4,
        set=FEW_DRAWS,
    )
    outlook = lake.outlook(options(("limit", {"removal": 0.2, "from_length_mm": 350})))
    assert "stay in it" in outlook.assumptions()[0]
    recruits = totals(outlook.consumption(long_run=True), "no change") / totals(
        outlook.lifetime(), "no change", "lifetime_kg"
    )
    assert recruits == pytest.approx(0.4 * 5000)  # they replace the dead


@pytest.mark.skipif(FB4_TABLE is None, reason="FB4's walleye needs `piscivore species fetch`")
def test_removing_a_fifth_of_the_walleye_from_age_three(monkeypatch):
    """The figures are from a trial calculation apart from this code, and must hold to half a point."""
    monkeypatch.setenv("PISCIVORE_CACHE", str(FB4_TABLE.parent))
    lake = pv.population(
        "Walleye (adult)",
        fish=CASE / "fish.csv",
        temperature=CASE / "water.csv",
        prey_energy=4500,
        number=10_000,
        from_age=2,
        mortality=0.35,
        options=CASE / "options.csv",
        set=FEW_DRAWS,
    )
    table = lake.project()
    assert totals(table, "remove a fifth", "change_percent")[[0, 1, 4, 19]] == pytest.approx(
        [-9.0, -20.3, -32.9, -35.5], abs=0.5
    )
    assert totals(table, "stock half as many again", "change_percent")[-1] == pytest.approx(50)
