"""The kernels behind the app's pages. Each load of the page starts one, which must end when the page goes."""

import time
from typing import Any

import psutil
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ensure_async

from piscivore.run.app.runs import is_run

# A page that is gone may still have sent something to save, or may come back after a break in its connection.
AFTER_PAGE_S = 10
# A page connects only once its kernel has drawn it, which takes long on a busy computer.
BEFORE_PAGE_S = 300


class PageKernels(AsyncMappingKernelManager):
    """A manager of kernels that ends each one that has neither a page nor a run."""

    def __init__(self, **settings: Any) -> None:
        """Start with no kernel."""
        super().__init__(**settings)
        self._pages: dict[str, int] = {}
        self._needed_at_s: dict[str, float] = {}

    def notify_connect(self, kernel_id: str) -> None:
        """Count a page that has connected to a kernel."""
        super().notify_connect(kernel_id)
        self._pages[kernel_id] = self._pages.get(kernel_id, 0) + 1
        self._needed_at_s[kernel_id] = time.monotonic()

    def notify_disconnect(self, kernel_id: str) -> None:
        """Count off a page that has gone."""
        super().notify_disconnect(kernel_id)
        self._pages[kernel_id] = max(self._pages.get(kernel_id, 0) - 1, 0)

    async def end_abandoned(self) -> None:
        """End the kernels that have not been needed for a while, and forget any that died."""
        for kernel_id in self.list_kernel_ids():
            now_s = time.monotonic()
            if self._pages.get(kernel_id) or self._has_run(kernel_id):
                self._needed_at_s[kernel_id] = now_s
            wait_s = AFTER_PAGE_S if kernel_id in self._pages else BEFORE_PAGE_S
            has_died = kernel_id in self._pages and not await ensure_async(
                self.get_kernel(kernel_id).is_alive()
            )
            if has_died or now_s - self._needed_at_s.setdefault(kernel_id, now_s) > wait_s:
                await self.shutdown_kernel(kernel_id, now=True)

    def _has_run(self, kernel_id: str) -> bool:
        """Return whether a kernel has started a run that is still going, and would end with it."""
        pid = getattr(self.get_kernel(kernel_id).provisioner, "pid", None)
        if pid is None:
            return False
        try:
            return any(map(is_run, psutil.Process(pid).children(recursive=True)))
        except psutil.Error:
            return False
