"""`piscivore app`: serve the app's notebook through Voilà, to this computer alone."""

import os
import re
import secrets
import signal
import socket
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

from ipykernel.kernelspec import write_kernel_spec
from jupyter_server.base.handlers import JupyterHandler
from tornado import ioloop, web
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.shipped import NOTEBOOKS

_OUTSIDE_LINK = re.compile(r'<link [^>]*href="https://[^>]*>')
_SERVER = {
    "allow_remote_access": False,
    "headers": {
        "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
        "frame-ancestors 'self'"
    },
    "ws_ping_interval": 0,
    # Room beyond the limit, so that a file that is too large gets a message and not a closed socket.
    "websocket_max_message_size": 5 * MAX_TABLE_BYTES,
}


class _Results(JupyterHandler, web.StaticFileHandler):
    """Reports and downloads. Voilà's own handler of files would not ask for the token."""

    @web.authenticated
    async def get(self, path: str, include_body: bool = True) -> None:  # type: ignore[override]
        """Send a file to a browser that has the token, and tell it to keep no copy."""
        self.set_header("Cache-Control", "no-store")
        await super().get(path, include_body)


class _Page(TornadoVoilaHandler):
    """The handler of the app's page, which asks nothing of the internet."""

    def write(self, chunk: Any) -> None:
        """Send a part of the page without the template's links to icons, which the widgets bring anyway."""
        super().write(_OUTSIDE_LINK.sub("", chunk) if isinstance(chunk, str) else chunk)


class _App(Voila):
    """Voilà with our own handlers, and an address that carries the token."""

    def init_handlers(self) -> list[Any]:
        """Return Voilà's routes, with our handlers in place of its own for files and for the page."""
        results = (
            r"/results/(\w+/study(?:\.zip|/reports/.*))",
            _Results,
            {"path": os.environ["PISCIVORE_APP"]},
        )
        routes: list[Any] = [results]
        for pattern, handler, *arguments in super().init_handlers():
            if "/voila/files/" not in pattern:
                routes.append((pattern, _Page if handler is TornadoVoilaHandler else handler, *arguments))
        return routes

    def launch_browser(self) -> None:
        """Print the app's address, and open it if that is wanted. Voilà calls this once it knows its port."""
        address = f"http://127.0.0.1:{self.port}/?token={self.token}"
        print(f"Piscivore is at {address}\nDownload your study before you stop it with Ctrl-C.", flush=True)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._end)
        if self.browser != "none":
            # By way of a private file, since other users of the computer can read a command line.
            opener = Path(self.connection_dir, "open.html")
            opener.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', encoding="utf-8")
            ioloop.IOLoop.current().run_in_executor(None, webbrowser.open, opener.as_uri())

    def _end(self, *_: object) -> None:
        """Stop the server, on a signal."""
        self.ioloop.asyncio_loop.call_soon_threadsafe(self.ioloop.stop)


def run_app(port: int | None, open_browser: bool) -> int:
    """Serve the app until Ctrl-C, and return 0. Uploads and results lie in a temporary folder, which then
    goes.
    """
    with tempfile.TemporaryDirectory(prefix="piscivore-", ignore_cleanup_errors=True) as folder:
        # "python3" is then the Python that is running now, whatever else is registered.
        write_kernel_spec(Path(folder, "kernels", "python3"), extra_arguments=["--log-level=ERROR"])
        searched = os.pathsep.join(filter(None, [folder, os.environ.get("JUPYTER_PATH")]))
        os.environ.update(PISCIVORE_APP=folder, JUPYTER_PATH=searched)
        if port == 0:  # any free one
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
        app = _App()
        app.initialize([str(NOTEBOOKS / "app.ipynb")])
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
