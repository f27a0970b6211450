"""`piscivore app`: serve the app's notebook through Voilà, to this computer alone."""

import asyncio
import os
import re
import secrets
import signal
import socket
import tempfile
import webbrowser
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ipykernel.kernelspec import write_kernel_spec
from jupyter_server.base.handlers import JupyterHandler
from tornado import ioloop, web
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.run.app.folders import HOME_VARIABLE, pack_study, studies_home, study_named
from piscivore.run.app.page_kernels import PageKernels
from piscivore.run.output_folder import require_writable
from piscivore.shipped import NOTEBOOKS

_OUTSIDE_LINK = re.compile(r'<link [^>]*href="https://[^>]*>')
# An upload is one message, which has a little more than its files.
_LARGEST_MESSAGE_BYTES = 2 * MAX_TABLE_BYTES
_PIECE_BYTES = 1_000_000
_WAKE_EVERY_MS = 1000
_SERVER = {
    "allow_remote_access": False,
    "headers": {
        "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
        "frame-ancestors 'self'"
    },
    "ws_ping_interval": 0,
    "websocket_max_message_size": _LARGEST_MESSAGE_BYTES,
}
# A report has no script of its own, and one in a study that someone sent must not act with the app's token.
_POLICY_OF_REPORTS = "default-src 'self' 'unsafe-inline' data:; script-src 'none'; frame-ancestors 'self'"


class _Reports(JupyterHandler, web.StaticFileHandler):
    """The handler of the files of the studies' reports."""

    @web.authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        """Send a file to a browser that has the token, and tell it to keep no copy."""
        if ".." in re.split(r"[\\/]", path):
            raise web.HTTPError(404)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", _POLICY_OF_REPORTS)
        await super().get(path, include_body)


class _Download(JupyterHandler):
    """The handler that sends a study's folder as a zip file."""

    @web.authenticated
    async def get(self, name: str) -> None:
        """Zip the study of this name as it is now, and send it."""
        folder = study_named(studies_home(), name)
        if folder is None:
            raise web.HTTPError(404)
        self.set_header("Content-Type", "application/zip")
        self.set_header("Content-Disposition", f"attachment; filename*=utf-8''{quote(name)}.zip")
        self.set_header("Cache-Control", "no-store")
        with tempfile.TemporaryFile() as packed:
            await ioloop.IOLoop.current().run_in_executor(None, pack_study, folder, packed)
            packed.seek(0)
            while piece := packed.read(_PIECE_BYTES):
                self.write(piece)
                await self.flush()


class _Farewell(web.RequestHandler):
    """The handler of a closing page's call to end its kernel, which would end the kernel's run too."""

    def post(self) -> None:
        """Do nothing. The kernel is ended once it is no longer needed."""
        self.set_status(204)


class _Page(TornadoVoilaHandler):
    """The handler of the app's page, which asks nothing of the internet."""

    def write(self, chunk: Any) -> None:
        """Send a part of the page without the template's links to icons, which the widgets bring anyway."""
        super().write(_OUTSIDE_LINK.sub("", chunk) if isinstance(chunk, str) else chunk)


class _App(Voila):
    """Voilà with our own handlers, and an address that carries the token."""

    def init_handlers(self) -> list[Any]:
        """Return Voilà's routes, with our handlers in place of its own for files and for the page."""
        routes: list[Any] = [
            (r"/studies/([^/]+/reports/.*)", _Reports, {"path": str(studies_home())}),
            (r"/studies/([^/]+)\.zip", _Download),
            (r"/voila/api/shutdown/.*", _Farewell),
        ]
        for pattern, handler, *arguments in super().init_handlers():
            if "/voila/files/" not in pattern:  # these would not ask for the token
                routes.append((pattern, _Page if handler is TornadoVoilaHandler else handler, *arguments))
        return routes

    def listen(self) -> None:
        """Serve until a signal comes, with room for the largest upload."""
        # Tornado's own buffer holds 100 MB, and Voilà has no setting for it.
        self.app.listen = partial(self.app.listen, max_buffer_size=_LARGEST_MESSAGE_BYTES)
        # This also wakes an idle server, without which Windows would never act on Ctrl-C.
        ioloop.PeriodicCallback(self.kernel_manager.end_abandoned, _WAKE_EVERY_MS).start()
        super().listen()

    def launch_browser(self) -> None:
        """Print the app's address, and open it if that is wanted. Voilà calls this once it knows its port."""
        address = f"http://127.0.0.1:{self.port}/?token={self.token}"
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._end)
        print(f"Piscivore is at {address}")
        print(f"Your studies are kept in {studies_home()}. Stop it with Ctrl-C.", flush=True)
        if self.browser != "none":
            # By way of a private file, since other users of the computer can read a command line.
            opener = Path(self.connection_dir, "open.html")
            opener.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', encoding="utf-8")
            ioloop.IOLoop.current().run_in_executor(None, webbrowser.open, opener.as_uri())

    def _end(self, *_: object) -> None:
        """Stop the server, on a signal."""
        loop = asyncio.get_event_loop()
        loop.call_soon_threadsafe(loop.stop)


def run_app(port: int | None, open_browser: bool, folder: Path | None = None) -> int:
    """Serve the app until Ctrl-C, and return 0. Studies are kept in `folder`, or else in the usual place."""
    home = (folder or studies_home()).expanduser().resolve()
    home.mkdir(parents=True, exist_ok=True)
    require_writable(home)
    with tempfile.TemporaryDirectory(prefix="piscivore-", ignore_cleanup_errors=True) as scratch:
        # "python3" is then the Python that is running now, whatever else is registered.
        write_kernel_spec(Path(scratch, "kernels", "python3"), extra_arguments=["--log-level=CRITICAL"])
        searched = os.pathsep.join(filter(None, [scratch, os.environ.get("JUPYTER_PATH")]))
        os.environ.update({HOME_VARIABLE: str(home), "PISCIVORE_APP": scratch, "JUPYTER_PATH": searched})
        if port == 0:  # any free one
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
        app = _App()
        app.initialize([str(NOTEBOOKS / "app.ipynb")])
        app.voila_configuration.multi_kernel_manager_class = PageKernels
        app.config.KernelManager.autorestart = False  # a new kernel would not have the page's widgets
        app.ip = "127.0.0.1"
        app.log_level = "ERROR"
        if port:
            app.port = port
            app.port_retries = 0
        app.token = secrets.token_hex(24)
        app.open_browser = True  # so that launch_browser is called, which prints the address
        app.browser = "" if open_browser else "none"
        app.tornado_settings = _SERVER
        app.start()
    return 0
