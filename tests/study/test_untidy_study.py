"""The starter study, saved untidily and in other units, gives the results of the tidy one."""

import pandas as pd

from piscivore.shipped import DATA
from piscivore.study.loading import load_study
from piscivore.study.predators.build import build_schedule
from piscivore.study.predators.feeding import fit_schedule

STARTER = DATA / "starter"
UNTIDY = """
format: 1
temperature:
  readings:
    file: field.xlsx
    sheet: Logger
    columns: {date: Sampled, temperature_c: Surface}
    units: {temperature_c: F}
prey:
  energy: energy.txt
predators:
  Largemouth Bass:
    stanzas: stanzas.csv
    diet: {file: field.xlsx, sheet: Stomachs}
"""


def tidy(name):
    return pd.read_csv(STARTER / "data" / f"{name}.csv")


def write_workbook(path):
    water = tidy("temperature")
    twice_a_day = pd.concat(
        pd.DataFrame(
            {
                "Sampled": pd.to_datetime(water["date"] + time),
                "Surface": water["temperature_c"] * 1.8 + 32 + swing,
            }
        )
        for time, swing in ((" 06:00", -2), (" 18:00", 2))
    )
    diet = tidy("diet").melt(["cohort", "date"], var_name="Prey ", value_name="Share")
    with pd.ExcelWriter(path) as book:
        twice_a_day.to_excel(book, sheet_name="Logger", startrow=3, startcol=1, index=False)
        diet.assign(Share=diet["Share"] / 100)[::-1].to_excel(book, sheet_name="Stomachs", index=False)


def write_text_files(folder):
    energy = tidy("prey_energy")
    energy = pd.DataFrame(
        {"PREY": energy["prey"].str.upper(), "Energy (cal/g)": energy["energy_j_g"] / 4.184}
    )
    energy.to_csv(folder / "energy.txt", sep="\t", encoding="utf-16", index=False)
    stanzas = tidy("stanzas")
    for end in ("start", "end"):
        stanzas[f"{end} weight (kg)"] = stanzas.pop(f"{end}_weight_g") / 1000
        stanzas[f"{end}_date"] = pd.to_datetime(stanzas[f"{end}_date"]).dt.strftime("%d/%m/%Y")
    stanzas.to_csv(folder / "stanzas.csv", sep=";", decimal=",", lineterminator="\r", index=False)


def consumption(study):
    table = fit_schedule(build_schedule(study)).individual_consumption()
    return table.set_index(["predator", "cohort", "prey"])["consumption_g"].sort_index()


def test_the_same_consumption(tmp_path):
    write_workbook(tmp_path / "field.xlsx")
    write_text_files(tmp_path)
    (tmp_path / "study.yml").write_text(UNTIDY, encoding="utf-8")
    study = load_study(tmp_path / "study.yml")
    assert study.warnings == []
    pd.testing.assert_series_equal(
        consumption(study), consumption(load_study(STARTER / "study.yml")), rtol=1e-7
    )
