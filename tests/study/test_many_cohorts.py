"""A very large study takes little memory for each day of each cohort, and gives what a small one would."""

import shutil
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest

import piscivore as pv
from piscivore.analysis.lake import Lake
from piscivore.model import stanzas
from piscivore.present.figures import layouts
from piscivore.shipped import DATA
from piscivore.study.answers import answer
from piscivore.study.predators import daily_arrays
from piscivore.study.uncertainty import workers

COHORTS = 300


def write_cohorts(folder, last_day="2024-10-31", dates_differ=False):
    """Return the starter study with many cohorts. No feeding gives the first one's growth."""
    shutil.copytree(DATA / "starter", folder)
    random = np.random.default_rng(0)
    start_g = random.uniform(150, 900, COHORTS)
    late, early = pd.to_timedelta(random.integers(0, 9, 2 * COHORTS) * dates_differ, "D").values.reshape(
        2, -1
    )
    cohorts = pd.DataFrame({"cohort": [f"cohort {number}" for number in range(COHORTS)]})
    cohorts.assign(
        start_date=pd.Timestamp("2024-04-01") + late,
        end_date=pd.Timestamp(last_day) - early,
        start_weight_g=start_g,
        end_weight_g=start_g * np.r_[500, np.full(COHORTS - 1, 1.05)],
    ).to_csv(folder / "data" / "stanzas.csv", index=False)
    cohorts.assign(number=100, end_number=70).to_csv(folder / "data" / "numbers.csv", index=False)
    diet = pd.read_csv(folder / "data" / "diet.csv").query("cohort == 'age 1'")
    diet.drop(columns="cohort").to_csv(folder / "data" / "diet.csv", index=False)
    return pv.open_study(folder / "study.yml").study


def count_as_large(monkeypatch):
    """Have these few hundred cohorts treated as tens of thousands are."""
    monkeypatch.setattr(daily_arrays, "LARGE_CELLS", 8000)
    monkeypatch.setattr(stanzas, "BLOCK", 100)


def traced_bytes(work):
    """Return the bytes that the result of `work` holds, and the most that were held on the way."""
    tracemalloc.start()
    try:
        _result = work()
        return np.array(tracemalloc.get_traced_memory())
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("dates_differ", "most_arrays"), [(False, 0.5), (True, 6)])
def test_a_schedule_keeps_once_what_days_or_cohorts_share(tmp_path, monkeypatch, dates_differ, most_arrays):
    """In full it is 17 arrays. Cohorts of their own dates need the temperature and four prey's shares."""
    count_as_large(monkeypatch)
    short = write_cohorts(tmp_path / "short", "2024-05-31", dates_differ)
    long = write_cohorts(tmp_path / "long", "2024-10-31", dates_differ)
    held = [traced_bytes(partial(pv.build_schedule, study))[0] for study in (short, long)]
    one_array_bytes = 8 * COHORTS * 153  # of the days from June to October
    assert held[1] - held[0] < most_arrays * one_array_bytes


@pytest.mark.parametrize("dates_differ", [False, True])
def test_a_large_study_gives_the_results_of_plain_arrays(tmp_path, monkeypatch, dates_differ):
    study = write_cohorts(tmp_path / "lake", "2024-05-31", dates_differ)

    def results():
        """Return tables that between them use every daily array."""
        lake = Lake(study)
        names = ["p_values", "individual_totals", "population_by_month", "population_biomass"]
        tables = [lake.daily(), lake.daily(3), lake.sensitivity([10]), *map(lake.table, names)]
        return [*tables, pd.DataFrame(lake.layout.estimate.one_fish_g[0]), pd.DataFrame([answer(study)])]

    plain = results()
    count_as_large(monkeypatch)
    assert not pv.build_schedule(study).prey_energy_j_g.flags.writeable
    for found, expected in zip(results(), plain, strict=True):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("x", ["cohort", "month"])
def test_bars_of_very_many_rows_are_summed_first_and_keep_their_heights(tmp_path, monkeypatch, x):
    lake = Lake(write_cohorts(tmp_path / "lake", "2024-05-31"))
    page, monthly = lake.page("bars"), lake.table("population_by_month")
    plain, layout = page.for_bars(monthly, "consumption_kg", x)
    monkeypatch.setattr(layouts, "_MOST_ROWS_IN_BARS", 100)
    summed, same_layout = page.for_bars(monthly, "consumption_kg", x)
    heights = plain.groupby([layout["x"], "prey"], sort=False)["consumption_kg"].sum()
    assert same_layout == layout
    assert summed["consumption_kg"].tolist() == pytest.approx(heights.tolist())


def test_of_very_many_days_an_even_choice_of_cohorts_is_drawn(tmp_path, monkeypatch):
    lake = Lake(write_cohorts(tmp_path / "lake", "2024-05-31"))
    monkeypatch.setattr("piscivore.analysis.page._MOST_DAYS_DRAWN", 61 * COHORTS // 3)
    drawn, _ = lake.page("lines").for_lines(lake.temperature())
    assert drawn["cohort"].unique().tolist() == lake.schedule.periods["cohort"][::3].tolist()


def test_no_workers_start_where_each_would_hold_too_much(tmp_path, monkeypatch):
    study = pv.open_study(DATA / "starter" / "study.yml").study
    monkeypatch.setattr(workers, "usable_cores", lambda: 8)
    monkeypatch.setattr(workers, "_MOST_BYTES_FOR_ALL_WORKERS", 1_000_000)
    for values, kind in ((1000, ProcessPoolExecutor), (100_000, type(None))):
        with workers._executor(study, None, partial(np.add, np.zeros(values)), 100) as (executor, _):
            assert isinstance(executor, kind)
