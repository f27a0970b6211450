"""How `init` reads files: thousands of disguised tables, and the time that a large one takes."""

import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measuring import Row, run_piscivore

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from disguised_tables import WRONG, outcome
from simulated_population import WATER_C, net_catch

ROWS, MOST_SECONDS = 50_000, 10
# The test uses the first seeds, so these are others.
SEEDS = range(10_000, 12_000)


def disguise_rows() -> Iterator[Row]:
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(outcome, SEEDS, chunksize=20))
    for kind in sorted({kind for kind, _, _ in outcomes}):
        counts = Counter(result for of_kind, result, _ in outcomes if of_kind == kind)
        listed = "; ".join(f"{result}: {count}" for result, count in counts.most_common())
        yield Row(f"{counts.total()} disguised tables of {kind}", listed, "none wrong", not counts[WRONG])
    for seed, (_, result, details) in zip(SEEDS, outcomes, strict=True):
        if result == WRONG:
            print(f"Seed {seed}: {details}", file=sys.stderr)


def init_rows() -> Iterator[Row]:
    random = np.random.default_rng(0)
    fish = net_catch(0, ROWS, aged_in_a_class=200).assign(
        fish_id=np.arange(ROWS), net=random.integers(1, 30, ROWS), crew=random.choice(["AB", "CD"], ROWS)
    )
    times = pd.date_range("2023-01-01", "2023-12-31 23:59", periods=ROWS).round("s")
    water_c = WATER_C.reindex(times.normalize()).to_numpy() + random.normal(0, 0.3, ROWS)
    logger = pd.DataFrame({"Date Time": times, "Temp (C)": water_c.round(2), "Battery": 3.5})
    with TemporaryDirectory() as name:
        folder = Path(name)
        fish.to_csv(folder / "fish.csv", index=False)
        logger.to_csv(folder / "logger.csv", index=False)
        files = ["--fish", folder / "fish.csv", "--temperature", folder / "logger.csv"]
        seconds, _ = run_piscivore("init", folder / "study", "--species", "largemouth bass", *files)
    measure = f"`init`, {ROWS:,} fish and {ROWS:,} temperatures"
    yield Row(measure, f"{seconds:.1f} s", f"under {MOST_SECONDS} s", seconds < MOST_SECONDS)
