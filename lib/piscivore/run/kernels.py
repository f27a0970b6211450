"""Running notebooks through papermill, several at a time, in this very Python environment."""

import os
import subprocess
import tempfile
import threading
from copy import deepcopy
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from piscivore.machine import usable_cores

KERNEL_NAME = "python3"
_START_ATTEMPTS = 3
_START_TIMEOUT_S = 120
_MOST_KERNELS = 8  # each holds a few hundred MB
_ENVIRONMENT = {
    # One thread each: the kernels already fill the cores, and sums then come out the same on any number.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


def kernels_at_once() -> int:
    """One for each core that this process may use."""
    return min(usable_cores(), _MOST_KERNELS)


def with_parameters(notebook: NotebookNode, parameters: dict[str, Any]) -> NotebookNode:
    """A copy with a cell that sets the parameters, in place of any earlier such cell."""
    prepared = load_notebook_node(deepcopy(notebook))
    return parameterize_notebook(prepared, parameters, kernel_name=KERNEL_NAME, language="python")


class Kernels:
    """Runs each notebook in a kernel of its own. `execute` may be called from several threads."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._running: set[AsyncKernelManager] = set()
        self._stopped = threading.Event()

    def execute(self, notebook: NotebookNode, folder: Path) -> tuple[NotebookNode, str]:
        """The notebook as run from `folder`, and why it stopped early, or "" if it ran to its end."""
        cause = "The run was stopped."
        executed = notebook
        for _ in range(_START_ATTEMPTS):
            if self._stopped.is_set():
                break
            executed = load_notebook_node(deepcopy(notebook))
            try:
                papermill_engines.execute_notebook_with_engine(
                    None,
                    executed,
                    kernel_name=KERNEL_NAME,
                    progress_bar=False,
                    start_timeout=_START_TIMEOUT_S,
                    kernel_manager_class=self._manager_class(folder),
                    shutdown_kernel="immediate",
                )
            except DeadKernelError:
                return executed, "Python stopped without a message; it may have run out of memory."
            except RuntimeError as error:  # another program can take a port before the kernel binds it
                cause = f"Python did not start: {error}"
            else:
                return executed, _first_error(executed)
        return executed, cause

    def stop(self) -> None:
        """End the running kernels, and start no more."""
        self._stopped.set()
        for manager in list(self._running):
            _kill(manager)

    def _manager_class(self, folder: Path) -> type[AsyncKernelManager]:
        private = Path(tempfile.mkdtemp(dir=self._scratch))
        # A profile of its own keeps a user's IPython start-up scripts out of the results.
        environment = {**os.environ, **_ENVIRONMENT, "IPYTHONDIR": str(private)}
        running, stopped = self._running, self._stopped

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no folders to search, "python3" can only be the Python that is running now.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.connection_file = str(private / "connection.json")
                self.cache_ports = True  # no two of our kernels are offered one port
                quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
                await super().start_kernel(**options | quiet | {"cwd": str(folder), "env": environment})
                running.add(self)
                if stopped.is_set():
                    _kill(self)

        return Manager


def _kill(manager: AsyncKernelManager) -> None:
    if process := getattr(manager.provisioner, "process", None):
        process.kill()


def _first_error(notebook: NotebookNode) -> str:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                return output.evalue if output.ename == "InputError" else f"{output.ename}: {output.evalue}"
    return ""
