"""The engine beside the baseline: fits, an FB4 design, the draws, and a million fits' memory."""

import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import baseline
import numpy as np
import pandas as pd
from measuring import Row, best_seconds, seconds, ten_times
from workload import BASS, PREY_J_G, Fish, draw_fish, write_design

from piscivore.model.fitting import fit_p
from piscivore.shipped import PARAMS
from piscivore.study.loading import load_study
from piscivore.study.uncertainty.draws import run_draws

BASELINE_FITS = 300
SAME_P = 1e-7


def engine_p(fish: Fish) -> np.ndarray:
    fit = fit_p(fish.stanzas(), end_weight_g=fish.end_g)
    if not fit.ok.all():
        raise RuntimeError("A fit failed, so its time means nothing.")
    return fit.p


def baseline_p(fish: Fish, count: int = BASELINE_FITS) -> np.ndarray:
    """The first fish, one by one. They are a random sample of all."""
    each = zip(fish.start_g[:count].tolist(), fish.end_g.tolist(), fish.temperature_c.T, strict=False)
    return np.array([baseline.fit(BASS, start, end, daily.tolist(), PREY_J_G) for start, end, daily in each])


def agreement(what: str, p: np.ndarray, fish: Fish) -> Row:
    gap = np.abs(p[:BASELINE_FITS] / baseline_p(fish) - 1).max()
    return Row(
        f"{what}: largest relative gap to the baseline's p", f"{gap:.0e}", f"under {SAME_P:g}", gap < SAME_P
    )


def speed_up(what: str, took_s: float, baseline_s: float, target: int) -> Row:
    ratio = baseline_s / took_s
    return Row(what, f"{took_s:.2f} s; {ratio:.0f} times faster", f"{target} times", ratio >= target)


def engine_rows() -> Iterator[Row]:
    sample, one, many, more = (draw_fish(count) for count in (BASELINE_FITS, 1, 10_000, 100_000))
    sample_s, one_s, many_s, more_s = best_seconds(
        lambda: baseline_p(sample), lambda: engine_p(one), lambda: engine_p(many), lambda: engine_p(more)
    )
    baseline_s = sample_s / BASELINE_FITS
    yield Row(f"Baseline, one fit (mean of {BASELINE_FITS})", f"{1000 * baseline_s:.1f} ms")
    yield Row("Engine, one fit", f"{1000 * one_s:.1f} ms")
    yield speed_up("Engine, 10,000 fits", many_s, 10_000 * baseline_s, 150)
    yield agreement("Engine", engine_p(many), many)
    yield ten_times("Engine, 10,000 and 100,000 fits", many_s, more_s)


def fb4_rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        design, fish = write_design(Path(folder), 20_000)
        command = [sys.executable, "-m", "piscivore", "fb4", str(design), "--out", folder]
        sample_s, took_s = best_seconds(
            lambda: baseline_p(fish), lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        )
        p = pd.read_csv(Path(folder, "summary.csv"))["p"].to_numpy()
    baseline_s = 20_000 * sample_s / BASELINE_FITS
    yield speed_up("`piscivore fb4`, 20,000 runs, with start-up and files", took_s, baseline_s, 25)
    yield agreement("`piscivore fb4`", p, fish)


def uncertainty_rows() -> Iterator[Row]:
    estuary = load_study(PARAMS / "sf_estuary.yml")
    on_two_cores = estuary.uncertainty.model_copy(update={"workers": 2})
    estuary = estuary.model_copy(update={"uncertainty": on_two_cores})
    took_s = seconds(lambda: run_draws(estuary, draws=1000).population().intervals())
    yield Row("1,000 draws of the estuary study, two workers", f"{took_s:.1f} s", "under 20 s", took_s < 20)


def million_fits() -> tuple[float, float]:
    """Seconds, and the peak memory of this whole process in MB."""
    fish = draw_fish(1_000_000, own_temperatures=False)
    return seconds(lambda: engine_p(fish)), peak_memory_mb()


def peak_memory_mb() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def memory_rows() -> Iterator[Row]:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as fresh_process:
        took_s, peak_mb = fresh_process.submit(million_fits).result()
    yield Row(
        "Engine, 1,000,000 fits in one call",
        f"{took_s:.1f} s; peak {peak_mb:.0f} MB",
        "under 1 GB",
        peak_mb < 1000,
    )
