"""Where blocks of draws run: in this process, on the computer's cores, or on any executor."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from piscivore.files.problems import InputError, Problem
from piscivore.machine import keep_freed_memory, usable_cores
from piscivore.model.ensemble import Eaten, join
from piscivore.settings.study import Study

Progress = Callable[[Iterable[Eaten], int], Iterable[Eaten]]
"""Wraps the finished blocks as they arrive, given how many there will be."""

# Starting a process takes about as long as running a block.
_BLOCKS_WORTH_A_PROCESS = 3
_MOST_DEFAULT_WORKERS = 16
_MOST_BLOCKS_IN_FLIGHT = 128
_SCHEDULER_TIMEOUT_S = 10


def terminal_progress(blocks: Iterable[Eaten], total: int) -> Iterable[Eaten]:
    """A bar on a terminal, and nothing anywhere else."""
    return tqdm(blocks, total=total, unit="block", leave=False, disable=None)


def run_blocks(
    study: Study,
    run: Callable[[Any], Eaten],
    blocks: Sequence[Any],
    executor: Executor | None = None,
    progress: Progress = terminal_progress,
) -> Eaten:
    """Run each block, on the executor or else where the study's settings say, and join the results."""
    with _executor(study, executor, len(blocks)) as chosen:
        results = map(run, blocks) if chosen is None else _in_order(chosen, run, blocks)
        return join(list(progress(results, len(blocks))))


def _in_order(executor: Executor, run: Callable[[Any], Eaten], blocks: Sequence[Any]) -> Iterator[Eaten]:
    """Like `executor.map`, which would send every block at once."""
    waiting: deque[Future[Eaten]] = deque()
    try:
        for block in blocks:
            waiting.append(executor.submit(run, block))
            if len(waiting) == _MOST_BLOCKS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _executor(study: Study, given: Executor | None, blocks: int) -> Iterator[Executor | None]:
    settings = study.uncertainty
    workers = min(
        settings.workers or min(usable_cores(), _MOST_DEFAULT_WORKERS, blocks // _BLOCKS_WORTH_A_PROCESS),
        blocks,
    )
    if given is not None:
        yield given
    elif settings.scheduler:
        with _dask_client(study, settings.scheduler) as client:
            yield client.get_executor(pure=False)
    elif workers > 1:
        # Forking a notebook's kernel, which has threads, can hang; spawning works on every system.
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), keep_freed_memory)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        yield None


def _dask_client(study: Study, address: str) -> Any:
    place = study.locate("uncertainty", "scheduler")
    try:
        from distributed import Client
    except ImportError as error:
        fix = 'Install it with pip install "piscivore[dask]", or remove the scheduler.'
        raise InputError(Problem(*place, "Dask is not installed.", fix)) from error
    try:
        client = Client(address, timeout=_SCHEDULER_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        fix = "Start it, mend the address, or remove it to run on this computer."
        raise InputError(Problem(*place, f"No Dask scheduler answers at {address}.", fix)) from error
    try:
        client.wait_for_workers(1, timeout=_SCHEDULER_TIMEOUT_S)
    except TimeoutError as error:
        client.close()
        raise InputError(Problem(*place, "The Dask scheduler has no workers.", "Start one.")) from error
    return client
