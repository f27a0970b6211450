"""The server's care of its kernels and of Ctrl-C, without a browser."""

import asyncio
import signal
import threading
from types import SimpleNamespace

import pytest

pytest.importorskip("voila", reason="needs the app extra")

from piscivore.run.app import page_kernels, runs, server


class Kernels(page_kernels.PageKernels):
    """Kernels that are only names, of which one has a run."""

    def __init__(self):
        super().__init__()
        self.alive = ["open", "closed", "running", "never opened"]

    def list_kernel_ids(self):
        return list(self.alive)

    def get_kernel(self, kernel_id):
        return SimpleNamespace(is_alive=lambda: asyncio.sleep(0, True))

    def _has_run(self, kernel_id):
        return kernel_id == "running"

    async def shutdown_kernel(self, kernel_id, now):
        self.alive.remove(kernel_id)


def test_a_kernel_ends_a_while_after_its_page_unless_it_has_a_run(monkeypatch):
    clock = SimpleNamespace(now_s=0)
    monkeypatch.setattr(page_kernels, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    kernels = Kernels()
    for name in ("open", "closed", "running"):
        kernels.notify_connect(name)
    for name in ("closed", "running"):
        kernels.notify_disconnect(name)
    alive = []
    for clock.now_s in (1, page_kernels.AFTER_PAGE_S + 2, page_kernels.BEFORE_PAGE_S + 2):
        asyncio.run(kernels.end_abandoned())
        alive.append(len(kernels.alive))
    assert alive == [4, 3, 2] and kernels.alive == ["open", "running"]


def test_an_idle_server_wakes_by_itself_to_act_on_ctrl_c(monkeypatch):
    """As on Windows, the signal does not break the loop's wait: it is sent to another thread."""
    loop, before = asyncio.new_event_loop(), signal.getsignal(signal.SIGINT)
    asyncio.set_event_loop(loop)
    monkeypatch.setattr(server, "_WAKE_EVERY_MS", 10)
    monkeypatch.setattr(server.Voila, "listen", lambda app: loop.run_forever())
    app = server._App()
    app.app, app.kernel_manager = SimpleNamespace(listen=print), Kernels()
    signal.signal(signal.SIGINT, app._end)
    gave_up = []
    loop.call_later(30, gave_up.append, True)
    loop.call_soon(threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start)
    try:
        app.listen()
    finally:
        signal.signal(signal.SIGINT, before)
        asyncio.set_event_loop(None)
        loop.close()
    assert not gave_up


@pytest.mark.parametrize(
    ("log", "failure"),
    [
        ("[1/1] study: 13_x done (3 s)\nWriting the reports.\nOpen reports/study/index.html\n", None),
        (
            "\nstudy: 03_p failed:\n  No p fits.\n  The executed notebook is x\nOpen reports\n",
            "Part of the run failed: No p fits.",
        ),
        ("1 problem in the input:\n- a.csv: It is empty.\n", "a.csv: It is empty."),
        ("Running 1 notebook, 1 at a time.\n", "The last run was stopped before it ended."),
    ],
)
def test_how_a_run_ended_is_read_from_its_log(tmp_path, log, failure):
    runs.wish_run(tmp_path)
    (tmp_path / runs.RUN_FOLDER / "log.txt").write_text(log)
    (tmp_path / runs.RUN_FOLDER / "process.txt").write_text("1")  # now another process's number
    state = runs.run_state(tmp_path)
    assert not state.is_running
    assert [text.startswith(failure) for text in state.failures] == ([True] if failure else [])
