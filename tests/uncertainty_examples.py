"""Made-up settings for the `small_lake` fixture."""

HEADER = "cohort,age,start_date,end_date,start_weight_g,end_weight_g\n"
THREE_YEARS = HEADER + "".join(
    f"adult,4,{year}-05-01,{year}-06-29,{2000 + order},{2200 + 100 * order}\n"
    for order, year in enumerate((2021, 2022, 2023))
)
COUNTED = {"abundance": {"numbers": "numbers.csv"}}


def only(draws=400, **errors):
    """An uncertainty section with these errors and no others. A name is the input, unless one is given."""
    listed = {name: {"input": name, "assumption": "Made up."} | error for name, error in errors.items()}
    return {"defaults": False, "draws": draws, "errors": listed}


def every_kind_of_stanza(small_lake, **settings):
    """Seasons, each way of feeding, two stages, a diet that shifts, deaths and spawning."""
    stanzas = (
        "cohort,age,season,start_date,end_date,start_weight_g,end_weight_g,consumption_g,p,ration_g,ration_percent\n"
        "fitted,4,spring,2021-04-01,2021-05-20,2000,2100,,,,\n"
        "fitted,4,summer,2021-05-21,2021-07-30,2100,2400,,,,\n"
        "young,1,,2021-05-01,2021-06-30,100,,250,,,\n"
        "held,2,,2021-05-01,2021-06-10,500,,,0.4,,\n"
        "grams,3,,2021-05-01,2021-06-20,900,,,,15,\n"
        "percent,5,,2021-05-01,2021-06-20,3000,,,,,1.2\n"
    )
    tables = {
        "stanzas": stanzas,
        "temperature": "date,temperature_c\n2021-04-01,12\n2021-06-01,18\n2021-08-01,24\n",
        "diet": "date,shad,crayfish\n2021-04-01,0.4,0.6\n2021-08-01,0.9,0.1\n",
        "numbers": "cohort,number\nfitted,1000\nyoung,9000\nheld,4000\ngrams,2000\npercent,500\n",
        "survival": "survival\n0.4\n",
    }
    bass = {
        "stages": [{"to_age": 1, "species": "striped bass age 1"}],
        "spawning": [{"date": "30 April", "share": 0.05}],
        "abundance": {"numbers": "numbers.csv", "survival": "survival.csv"},
    }
    temperature = {"method": "interpolate"}
    return small_lake(bass, tables, temperature=temperature, **settings)


def year_classes(small_lake, **settings):
    """Age 2 is never weighed, so ages 1 and 2 share a p; and both are back-calculated from age 3."""
    weights = "year,age,weight_g\n" + "".join(
        f"{year},{age},{grams + year - 2000}\n"
        for year in range(2000, 2005)
        for age, grams in ((1, 60), (3, 1100), (4, 2200))
    )
    younger = [{"age": 1, "from_age": 3, "survival": 0.1}, {"age": 2, "from_age": 3, "survival": 0.8}]
    bass = {
        "stanzas": None,
        "weight_at_age": {"means": "weights.csv"},
        "stages": [{"to_age": 1, "species": "striped bass age 1"}],
        "groups": {"one": {"to_age": 1}, "two": {"to_age": 2}, "adult": {"from_age": 3}},
        "abundance": {"numbers": "numbers.csv", "back_calculate": younger},
    }
    numbers = "year,age,number\n" + "".join(f"{year},3,1000\n" for year in range(2000, 2005))
    return small_lake(bass, {"weights": weights, "numbers": numbers}, **settings)
