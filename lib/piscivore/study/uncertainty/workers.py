"""Where blocks of draws run: in this process, on the computer's cores, or on any executor."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from piscivore import __version__
from piscivore.files.problems import InputError, Problem
from piscivore.machine import start_worker, usable_cores
from piscivore.model.ensemble import Eaten, join
from piscivore.settings.study import Study
from piscivore.study.uncertainty.shared_draws import pickle_in_pieces

Progress = Callable[[Iterable[Eaten], int], Iterable[Eaten]]
"""Wraps the finished blocks as they arrive, given how many there will be."""

# Starting a process takes about as long as running a block.
_BLOCKS_WORTH_A_PROCESS = 3
_MOST_DEFAULT_WORKERS = 16
# Each worker is sent the study's days, and holds them about three times over.
_MOST_BYTES_FOR_ALL_WORKERS = 200_000_000
_MOST_BLOCKS_IN_FLIGHT = 128
_SCHEDULER_TIMEOUT_S = 10


def terminal_progress(blocks: Iterable[Eaten], total: int) -> Iterable[Eaten]:
    """Yield the blocks as they finish, with a progress bar on a terminal and none anywhere else."""
    return tqdm(blocks, total=total, unit="block", leave=False, disable=None)


def run_blocks(
    study: Study,
    run: Callable[[Any], Eaten],
    blocks: Sequence[Any],
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
) -> Eaten:
    """Return the joined results of `run` on each block, run on `executor` or else where the study says."""
    with _executor(study, executor, run, len(blocks)) as (chosen, watch):
        results = map(run, blocks) if chosen is None else _in_order(chosen, run, blocks, watch)
        return join(list(progress(results, len(blocks))))


def _in_order(
    executor: Executor, run: Callable[[Any], Eaten], blocks: Sequence[Any], watch: Callable[[], None]
) -> Iterator[Eaten]:
    """Yield the result of `run` on each block in order, with only so many sent to the executor at a time.

    `watch` is called whenever a result is slow to come, and may raise to end the wait.
    """
    waiting: deque[Future[Eaten]] = deque()

    def next_result() -> Eaten:
        """Wait for the oldest block that was sent, and return its result."""
        while not wait([waiting[0]], timeout=_SCHEDULER_TIMEOUT_S).done:
            watch()
        return waiting.popleft().result()

    try:
        for block in blocks:
            waiting.append(executor.submit(run, block))
            if len(waiting) == _MOST_BLOCKS_IN_FLIGHT:
                yield next_result()
        while waiting:
            yield next_result()
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _executor(
    study: Study, given: Executor | None, run: Callable[[Any], Eaten], blocks: int
) -> Iterator[tuple[Executor | None, Callable[[], None]]]:
    """Provide the executor for this many blocks, and a check that raises InputError if waiting is hopeless.

    It is the `given` one, or else the study's Dask cluster, a pool of processes, or None for this process.
    """
    settings = study.uncertainty
    default_workers = min(usable_cores(), _MOST_DEFAULT_WORKERS, blocks // _BLOCKS_WORTH_A_PROCESS)
    if default_workers > 1:
        default_workers = min(default_workers, _MOST_BYTES_FOR_ALL_WORKERS // _bytes_to_send(run))
    workers = min(settings.workers or default_workers, blocks)
    if given is not None:
        yield given, lambda: None
    elif settings.scheduler:
        with _dask_client(study, settings.scheduler) as client:
            _check_workers(study, client)
            yield client.get_executor(pure=False), lambda: _check_workers(study, client)
            _check_versions(study, client)  # of those that joined meanwhile
    elif workers > 1:
        # Forking a notebook's kernel, which has threads, can hang; spawning works on every system.
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), start_worker)
        try:
            yield pool, lambda: None
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        yield None, lambda: None


def _bytes_to_send(run: Callable[[Any], Eaten]) -> int:
    """Return the size of what each worker would be sent, without keeping a copy of it."""
    sizes = []
    pickle_in_pieces(run, lambda piece: sizes.append(memoryview(piece).nbytes))
    return sum(sizes)


def _dask_client(study: Study, address: str) -> Any:
    """Return a client of the Dask scheduler at `address`. Raises InputError if Dask or the scheduler is
    missing.
    """
    place = study.locate("uncertainty", "scheduler")
    try:
        from distributed import Client
    except ImportError as error:
        fix = 'Install it with pip install "piscivore[dask]", or remove the scheduler.'
        raise InputError(Problem(*place, "Dask is not installed.", fix)) from error
    try:
        return Client(address, timeout=_SCHEDULER_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        fix = "Start it, mend the address, or remove it to run on this computer."
        raise InputError(Problem(*place, f"No Dask scheduler answers at {address}.", fix)) from error


def _check_workers(study: Study, client: Any) -> None:
    """Raise InputError if the Dask cluster has no worker, or one without this version of Piscivore."""
    try:
        client.wait_for_workers(1, timeout=_SCHEDULER_TIMEOUT_S)
    except TimeoutError as error:
        place = study.locate("uncertainty", "scheduler")
        raise InputError(Problem(*place, "The Dask scheduler has no workers.", "Start one.")) from error
    _check_versions(study, client)


def _check_versions(study: Study, client: Any) -> None:
    """Raise InputError if a Dask worker lacks Piscivore, or has another version than this computer."""
    # A lambda is sent as code, so it also runs on a worker that lacks this module.
    found = client.run(lambda: __import__("piscivore").__version__, on_error="return")
    for worker, version in found.items():
        if version != __version__ and not isinstance(version, OSError):  # it has just left
            has = f"Piscivore {version}" if isinstance(version, str) else "no Piscivore"
            what = f"The Dask worker {worker} has {has}, and this computer has {__version__}."
            place = study.locate("uncertainty", "scheduler")
            raise InputError(Problem(*place, what, "Install the same version on every worker."))
