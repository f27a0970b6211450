import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from piscivore.files.problems import InputError
from piscivore.study.uncertainty import workers
from piscivore.study.uncertainty.draws import run_draws

DRAWS = 600  # three blocks


def drawn_g(lake, **how):
    return run_draws(lake, DRAWS, **how).one_fish().values


def test_a_seed_gives_the_same_draws_for_any_number_of_workers(small_lake, monkeypatch):
    alone = drawn_g(small_lake(uncertainty={"workers": 1}))
    assert np.array_equal(alone, drawn_g(small_lake(uncertainty={"workers": 2})), equal_nan=True)
    monkeypatch.setattr(workers, "_MOST_BLOCKS_IN_FLIGHT", 2)
    with ThreadPoolExecutor(3) as threads:
        assert np.array_equal(alone, drawn_g(small_lake(), executor=threads), equal_nan=True)
    assert not np.array_equal(alone, drawn_g(small_lake(seed=2)), equal_nan=True)


def test_more_draws_begin_with_the_same_ones(small_lake):
    lake = small_lake()
    assert run_draws(lake, 50).one_fish().values == pytest.approx(drawn_g(lake)[:50], rel=1e-6, nan_ok=True)


def test_progress_sees_every_block(small_lake):
    seen = []

    def progress(blocks, total):
        for block in blocks:
            seen.append((len(block.one_fish_g), total))
            yield block

    drawn_g(small_lake(), progress=progress)
    assert seen == [(350, 2), (250, 2)]


@pytest.mark.parametrize("draws", [0, 10**9])
def test_a_number_of_draws_that_cannot_be_kept_is_refused(small_lake, draws):
    with pytest.raises(InputError, match="can keep the results of 1 to"):
        run_draws(small_lake(), draws)


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, scheduler_port=0, **local
    ) as cluster:
        yield cluster


def test_a_dask_scheduler_runs_the_same_draws(small_lake, cluster):
    on_dask = drawn_g(small_lake(uncertainty={"scheduler": cluster.scheduler_address}))
    assert sum(worker.state.executed_count for worker in cluster.workers.values()) == 2
    assert np.array_equal(on_dask, drawn_g(small_lake()), equal_nan=True)


def test_workers_of_another_version_are_refused(small_lake, cluster, monkeypatch):
    monkeypatch.setattr(workers, "__version__", "9.9")
    with pytest.raises(InputError, match=r"has Piscivore 0\..*this computer has 9\.9"):
        drawn_g(small_lake(uncertainty={"scheduler": cluster.scheduler_address}))


def test_a_run_ends_when_its_workers_have_all_gone(small_lake, cluster, monkeypatch):
    def after_the_workers_leave(blocks, total):
        cluster.scale(0)
        cluster.sync(cluster._correct_state)
        monkeypatch.setattr(workers, "_SCHEDULER_TIMEOUT_S", 0.2)
        return blocks

    lake = small_lake(uncertainty={"scheduler": cluster.scheduler_address})
    with pytest.raises(InputError, match="no workers"):
        drawn_g(lake, progress=after_the_workers_leave)


def test_a_scheduler_that_does_not_answer_is_named(small_lake, monkeypatch):
    pytest.importorskip("distributed", reason="needs the dask extra")
    monkeypatch.setattr(workers, "_SCHEDULER_TIMEOUT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        lake = small_lake(uncertainty={"scheduler": f"tcp://127.0.0.1:{ours.getsockname()[1]}"})
        with pytest.raises(InputError, match=r"uncertainty\.scheduler.*No Dask scheduler answers"):
            run_draws(lake)


def test_a_scheduler_without_dask_says_what_to_install(small_lake, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"piscivore\[dask\]"):
        run_draws(small_lake(uncertainty={"scheduler": "inproc://none"}))
