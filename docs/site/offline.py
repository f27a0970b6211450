"""The build fails if a page would load anything from outside the site, or if a link in it leads nowhere."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from sphinx.application import Sphinx
from sphinx.util import logging

LOADED_BY_STYLE = re.compile(r"""(?:url\(|@import\s+(?=["']))["']?([^"')\s]+)""")


class Addresses(HTMLParser):
    """Holds what one page or style sheet loads, what it links to, and the anchors that it offers."""

    def __init__(self, file: Path) -> None:
        """Read the file."""
        super().__init__()
        text = file.read_text(encoding="utf-8")
        self.loaded: list[str] = []
        self.linked: list[str] = []
        self.anchors = {""}
        if file.suffix == ".css":
            self.loaded = LOADED_BY_STYLE.findall(text)
        else:
            self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Keep the tag's address and its anchor."""
        for name, value in attrs:
            if name == "id" and value:
                self.anchors.add(value)
            elif name in ("href", "src") and value:
                (self.linked if tag == "a" else self.loaded).append(value)


def faults(site: Path) -> Iterator[str]:
    """Yield a sentence for each thing that is loaded from outside, and each address that leads nowhere."""
    site = site.resolve()
    files = {file: Addresses(file) for file in [*site.rglob("*.html"), *site.rglob("*.css")]}
    for file, found in files.items():
        name = file.relative_to(site).as_posix()
        for address in dict.fromkeys([*found.loaded, *found.linked]):
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                if address in found.loaded and parts.scheme != "data":
                    yield f"{name} loads {address} from outside the site."
                continue
            target = (file.parent / unquote(parts.path)).resolve() if parts.path else file
            if not (target.is_file() and target.is_relative_to(site)):
                yield f"{name} needs {address}, which is not in the site."
            elif target in files and unquote(parts.fragment) not in files[target].anchors:
                yield f"{name} links to {address}, but that page has no such anchor."


def check(app: Sphinx, error: Exception | None) -> None:
    """Warn of each fault in the finished site, and make the build fail if there is any."""
    if error is None:
        for fault in faults(Path(app.outdir)):
            logging.getLogger(__name__).warning(fault)
            app.statuscode = 1


def setup(app: Sphinx) -> None:
    """Connect the check to the build, after all that writes files."""
    app.connect("build-finished", check, priority=900)
