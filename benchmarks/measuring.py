"""What every benchmark needs: its rows, a clock, and the memory of a whole command."""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import psutil

MOST_TIMES_LONGER = 12


@dataclass(frozen=True)
class Row:
    measure: str
    result: str
    target: str = ""
    met: bool = True


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_seconds(*works: Callable[[], object], tries: int = 7) -> list[float]:
    """The least elapsed time of each. They take turns, so that a machine's slow spell falls on all alike."""
    return np.min([[seconds(work) for work in works] for _ in range(tries)], axis=0).tolist()


def ten_times(what: str, fewer_s: float, more_s: float) -> Row:
    """Ten times the work may take twelve times as long."""
    ratio = more_s / fewer_s
    result = f"{fewer_s:.2f} s and {more_s:.2f} s; {ratio:.1f} times"
    return Row(what, result, f"at most {MOST_TIMES_LONGER} times", ratio <= MOST_TIMES_LONGER)


def run_piscivore(*arguments: object) -> tuple[float, float]:
    return run_python("-m", "piscivore", *arguments)


def run_python(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak MB of the command with its kernels and workers, sampled ten times a second."""
    start, peak_bytes = time.perf_counter(), 0
    command = [sys.executable, *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(one.memory_info().rss for one in family))
            time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak_bytes / 1e6
