"""Whole studies at two sizes, from their files to their results. All are made up, and seeded."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measuring import Row, best_seconds, run_piscivore, run_python, seconds, ten_times

from piscivore.present.tables.csv_output import write_csv
from piscivore.shipped import DATA
from piscivore.study.growth_potential import comparison, inputs
from piscivore.study.loading import load_study
from piscivore.study.tagged.groups import fit_groups
from piscivore.study.tagged.intervals import fit_intervals, pair_captures, read_captures

_SITES_STUDY = """\
format: 1
prey: {energy_j_g: 4500}
growth_potential:
  {species: largemouth bass, temperatures: sites.csv, start_weight_g: 200, p: 0.5, warming_c: [1, 2, 4]}
"""
_CAPTURES_STUDY = """\
format: 1
prey: {energy_j_g: 4200}
tagged: {species: largemouth bass, captures: captures.csv, temperatures: temperatures.csv}
"""


def write_sites(folder: Path, count: int, layout: str) -> Path:
    """Daily temperatures for a year: a column a site (`wide`), or a row for each day (`long`)."""
    folder.mkdir()
    random, dates = np.random.default_rng(0), pd.date_range("2021-01-01", periods=365).strftime("%Y-%m-%d")
    cycle = -np.cos(2 * np.pi * (np.arange(365) - 20) / 365)
    with (folder / "sites.csv").open("w", encoding="utf-8") as file:
        mean_c, swing_c = random.uniform((8, 4), (24, 11), (count, 2)).T[..., None]
        daily_c = np.maximum(mean_c + swing_c * cycle + random.normal(0, 0.7, (count, 365)), 0).round(2)
        names = [f"lake {at + 1}" for at in range(count)]
        if layout == "wide":
            print("date", *names, sep=",", file=file)
            file.writelines(
                f"{date},{','.join(map(str, day.tolist()))}\n"
                for date, day in zip(dates, daily_c.T, strict=True)
            )
        else:
            print("site,date,temperature_c", file=file)
            for name, year in zip(names, daily_c, strict=True):
                file.writelines(
                    f"{name},{date},{t}\n" for date, t in zip(dates.tolist(), year.tolist(), strict=True)
                )
    (folder / "study.yml").write_text(_SITES_STUDY, encoding="utf-8")
    return folder / "study.yml"


def potential_table(study: Path) -> None:
    waters = inputs.read_waters(load_study(study))
    growth = comparison.against_measured(waters, waters.grow(waters.runs()))
    if not growth["status"].eq("ok").all():
        raise RuntimeError("A run failed, so its time means nothing.")
    write_csv(growth, study.with_name("growth_potential.csv"))


def site_rows() -> Iterator[Row]:
    for layout in ("wide", "long"):
        with TemporaryDirectory() as folder:
            few, many = (write_sites(Path(folder, str(count)), count, layout) for count in (1_000, 10_000))
            took_s, peak_mb = run_python(__file__, many)
            yield Row(
                f"File to table, 10,000 sites, {layout} file, in a new process",
                f"{took_s:.1f} s; peak {peak_mb:.0f} MB",
                "under 30 s and 1 GB",
                took_s < 30 and peak_mb < 1000,
            )
            took_s, peak_mb = run_piscivore("run", many, "--out", Path(folder, "reports"))
            yield Row("`piscivore run` on it, to the report", f"{took_s:.1f} s; peak {peak_mb:.0f} MB")
            few_s, many_s = (seconds(partial(potential_table, study)) for study in (few, many))
            yield ten_times(f"File to table, 1,000 and 10,000 sites, {layout} file", few_s, many_s)


def write_captures(folder: Path, times: int) -> Path:
    """The example's tagged fish, so many times over, with new tags and slightly other weights."""
    shutil.copytree(DATA / "tagged_bass", folder)
    fish = pd.read_csv(folder / "captures.csv").dropna(subset="tag")
    fish = pd.concat(fish.assign(tag=fish["tag"] + f"-{copy}") for copy in range(times))
    fish["weight_g"] *= np.random.default_rng(0).normal(1, 0.01, len(fish))
    fish.round(1).to_csv(folder / "captures.csv", index=False)
    (folder / "study.yml").write_text(_CAPTURES_STUDY, encoding="utf-8")
    return folder / "study.yml"


def fit_captures(path: Path) -> None:
    study = load_study(path)
    fit_groups(study, fit_intervals(study, pair_captures(study, read_captures(study)))).means()


def capture_rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        few, many = (
            partial(fit_captures, write_captures(Path(folder, str(times)), times)) for times in (10, 100)
        )
        yield ten_times(
            "Intervals and mixed model, 1,800 and 18,000 tagged fish", *best_seconds(few, many, tries=2)
        )


def survey_rows() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        folder, example = Path(name), DATA / "net_survey"
        fish = pd.read_csv(example / "fish.csv").sample(5000, replace=True, random_state=0)
        fish.to_csv(folder / "fish.csv", index=False)
        files = (
            "--temperature",
            example / "temperature.csv",
            "--fish",
            folder / "fish.csv",
            "--diet",
            example / "stomachs.csv",
        )
        took_s = run_piscivore(
            "init", folder / "lake", "--species", "largemouth bass", *files, "--number", 20_000
        )[0]
        took_s += run_piscivore("run", folder / "lake/study.yml", "--out", folder / "reports")[0]
    yield Row("`init` and `run`, 5,000 fish and 240 stomachs", f"{took_s:.0f} s", "under 60 s", took_s < 60)


def write_cohorts(folder: Path, count: int) -> Path:
    """The starter study, with so many cohorts of their own weights and numbers, and the fewest draws."""
    shutil.copytree(DATA / "starter", folder)
    random, cohort = np.random.default_rng(0), [f"cohort {at + 1}" for at in range(count)]
    start_g, gain, number = random.uniform((150, 1.2, 100), (900, 1.8, 1000), (count, 3)).T
    tables = {
        "stanzas": {
            "age": 1 + start_g // 250,
            "start_date": "2024-04-01",
            "end_date": "2024-10-31",
            "start_weight_g": start_g,
            "end_weight_g": start_g * gain,
        },
        "numbers": {"number": number, "end_number": 0.7 * number},
    }
    for name, columns in tables.items():
        pd.DataFrame({"cohort": cohort, **columns}).round(1).to_csv(
            folder / "data" / f"{name}.csv", index=False
        )
    diet = pd.read_csv(folder / "data" / "diet.csv").query("cohort == 'age 1'")
    diet.drop(columns="cohort").to_csv(folder / "data" / "diet.csv", index=False)
    with (folder / "study.yml").open("a", encoding="utf-8") as file:
        file.write("\nuncertainty: {draws: 40, sobol_samples: 16}\n")
    return folder / "study.yml"


def cohort_rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        (few_s, few_mb), (many_s, many_mb) = (
            run_piscivore(
                "run",
                write_cohorts(Path(folder, str(count)), count),
                "--out",
                Path(folder, "reports", str(count)),
            )
            for count in (3_000, 30_000)
        )
    yield ten_times("`piscivore run`, 3,000 and 30,000 cohorts", few_s, many_s)
    yield Row("Their peak memory", f"{few_mb:,.0f} and {many_mb:,.0f} MB", "under 3 GB", many_mb < 3000)


if __name__ == "__main__":
    potential_table(Path(sys.argv[1]))
