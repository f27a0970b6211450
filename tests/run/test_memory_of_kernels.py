from piscivore.run import memory
from piscivore.shipped import DATA
from piscivore.study.loading import load_study


def test_a_study_that_fills_the_memory_gets_fewer_kernels_but_never_none(monkeypatch):
    starter = load_study(DATA / "starter/study.yml")
    assert memory.kernels_that_fit(starter) >= 8
    monkeypatch.setattr(memory, "_BYTES_A_DAY", 10**9)
    assert memory.kernels_that_fit(starter) == 1
