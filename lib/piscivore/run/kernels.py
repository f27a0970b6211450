"""Running notebooks through papermill, several at a time, in this very Python environment."""

import logging
import os
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from queue import Empty
from typing import Any, Self

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbclient.util import run_sync
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from piscivore.machine import usable_cores
from piscivore.study.uncertainty.shared_draws import FOLDER_VARIABLE

KERNEL_NAME = "python3"
_LOG = logging.getLogger("papermill")
_START_ATTEMPTS = 3
_START_TIMEOUT_S, _CLEAR_TIMEOUT_S = 120, 30
_MOST_KERNELS = 8  # each holds a few hundred MB
_ENVIRONMENT = {
    # One thread each: the kernels already fill the cores, and sums then come out the same on any number.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}
CLEAR = """\
import sys
if "matplotlib.pyplot" in sys.modules:
    sys.modules["matplotlib.pyplot"].close("all")
    sys.modules["matplotlib"].rc_file_defaults()
get_ipython().reset()
__spec__ = None  # reset drops it, and multiprocessing reads it
"""


def kernels_at_once() -> int:
    """Return how many kernels to run: one for each core that this process may use, up to a limit."""
    return min(usable_cores(), _MOST_KERNELS)


def with_parameters(notebook: NotebookNode, parameters: dict[str, Any]) -> NotebookNode:
    """Return a copy of the notebook with a cell that sets the parameters, in place of any earlier one."""
    prepared = load_notebook_node(deepcopy(notebook))
    return parameterize_notebook(prepared, parameters, kernel_name=KERNEL_NAME, language="python")


class _Kernel(AsyncKernelManager):
    """One Python process, started in one folder."""

    folder: Path
    last_client: Any = None

    def start(self, folder: Path, private: Path, environment: Mapping[str, str]) -> None:
        """Start the process in `folder`, with these added variables, and its own files in `private`."""
        self.folder = folder
        # With no folders to search, "python3" can only be the Python that is running now.
        self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        self.connection_file = str(private / "connection.json")
        self.cache_ports = True  # no two of our kernels are offered one port
        run_sync(self.start_kernel)(
            cwd=str(folder),
            # A profile of its own keeps a user's IPython start-up scripts out of the results.
            env={**os.environ, **_ENVIRONMENT, **environment, "IPYTHONDIR": str(private)},
            extra_arguments=["--HistoryManager.enabled=False"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def client(self, **options: Any) -> Any:
        """Return a new client of the kernel, and keep it as `last_client`."""
        self.last_client = super().client(**options)
        return self.last_client

    def cleared(self) -> bool:
        """Make the kernel forget the last notebook, and return whether that worked."""
        try:
            self.last_client.execute(CLEAR, silent=True)
            reply = run_sync(self.last_client.get_shell_msg)(timeout=_CLEAR_TIMEOUT_S)
        except Empty:
            return False
        return reply["msg_type"] == "execute_reply" and reply["content"]["status"] == "ok"

    def kill(self) -> None:
        """End the process at once, with the workers that it has started."""
        process = getattr(self.provisioner, "process", None)
        if process and process.poll() is None:
            with suppress(psutil.Error):
                for worker in psutil.Process(process.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        worker.kill()
            process.kill()
            process.wait()


class Kernels:
    """Runs notebooks, in one kernel for each thread that calls `execute`. Use it in a `with` block."""

    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        """Prepare to start kernels that have these added environment variables."""
        # Not beside the results: a share or a USB stick cannot keep a connection file private.
        self._scratch = tempfile.TemporaryDirectory(prefix="piscivore-", ignore_cleanup_errors=True)
        self._environment = {FOLDER_VARIABLE: self._scratch.name, **(environment or {})}
        self._kernels: dict[int, _Kernel] = {}
        self._stopped = threading.Event()

    def __enter__(self) -> Self:
        """Return these kernels. None starts until a notebook needs it."""
        _LOG.addFilter(self._is_news)
        return self

    def __exit__(self, *_: object) -> None:
        """End every kernel, and remove their files."""
        self.stop()
        for thread in list(self._kernels):
            self._end(thread)
        self._scratch.cleanup()
        _LOG.removeFilter(self._is_news)

    def _is_news(self, _: logging.LogRecord) -> bool:
        """Return whether papermill's message should be shown. That a kernel died is no news after `stop`."""
        return not self._stopped.is_set()

    def execute(self, notebook: NotebookNode, folder: Path, ours: bool = False) -> tuple[NotebookNode, str]:
        """Run a notebook from `folder`. Return it as executed, and why it stopped early, or else "".

        The kernel stays warm only after a notebook that is `ours`: no clearing could undo all that a
        user's own code may do to the libraries.
        """
        cause = "The run was stopped."
        executed = notebook
        for _ in range(_START_ATTEMPTS):
            if self._stopped.is_set():
                break
            executed = load_notebook_node(deepcopy(notebook))
            keep = False
            try:
                kernel = self._kernel_in(folder)
                papermill_engines.execute_notebook_with_engine(
                    None,
                    executed,
                    kernel_name=KERNEL_NAME,
                    progress_bar=False,
                    start_timeout=_START_TIMEOUT_S,
                    km=kernel,
                    shutdown_kernel="immediate",
                )
                error = _first_error(executed)
                keep = ours and not error and not self._stopped.is_set() and kernel.cleared()
                kernel.last_client.stop_channels()
                return executed, error
            except DeadKernelError:
                return executed, "Python stopped without a message; it may have run out of memory."
            except RuntimeError as error:  # another program can take a port before the kernel binds it
                cause = f"Python did not start: {error}"
            finally:
                if not keep:
                    self._end(threading.get_ident())
        return executed, cause

    def stop(self) -> None:
        """End the running kernels, and start no more."""
        self._stopped.set()
        for kernel in list(self._kernels.values()):
            kernel.kill()

    def _kernel_in(self, folder: Path) -> _Kernel:
        """Return this thread's kernel, which is started anew unless it is already running in `folder`."""
        thread = threading.get_ident()
        if thread not in self._kernels or self._kernels[thread].folder != folder:
            self._end(thread)
            kernel = self._kernels[thread] = _Kernel(kernel_name=KERNEL_NAME)
            kernel.start(folder, Path(tempfile.mkdtemp(dir=self._scratch.name)), self._environment)
            if self._stopped.is_set():
                kernel.kill()
        return self._kernels[thread]

    def _end(self, thread: int) -> None:
        """End the kernel of the thread with this identifier, if it has one."""
        if kernel := self._kernels.pop(thread, None):
            kernel.kill()
            if kernel.last_client:
                kernel.last_client.stop_channels()
            run_sync(kernel.cleanup_resources)()


def _first_error(notebook: NotebookNode) -> str:
    """Return the message of the first error in a cell that is not meant to raise one, or "" for none."""
    for cell in notebook.cells:
        if "raises-exception" in cell.metadata.get("tags", []):
            continue
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                return output.evalue if output.ename == "InputError" else f"{output.ename}: {output.evalue}"
    return ""
