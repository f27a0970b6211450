"""A notebook's prose, equations and code as HTML that needs no script and no network."""

import re
from base64 import b64encode
from collections.abc import Collection, Mapping
from html import escape, unescape
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import tostring

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_MATH = re.compile(r"(`+)[^`]*\1|\\\$|\$\$(?P<block>.+?)\$\$|\$(?P<inline>[^\s$][^$`]*?)\$(?!\d)", re.DOTALL)
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
_LIVE_HTML = re.compile(
    r"""<(script|iframe|video|audio|embed|object)\b|<img\b[^>]*\bsrc=(?!["']?data:)""", re.IGNORECASE
)
_FUNCTIONS = ("cos", "sin", "exp", "ln", "log")
# Private-use characters hold an equation's place, so that Markdown leaves its _ * and | alone.
_PLACE = re.compile("\ue000(\\d+)\ue001")


def markdown(text: str, pages: Collection[str] = (), pasted: Mapping[str, Any] | None = None) -> Markup:
    """Return Markdown as HTML, with its equations as MathML. Any HTML within the text stays text.

    `pages` are the stems of the notebooks that a link may lead to, and `pasted` holds the cell's attached
    pictures.
    """
    equations: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        """Keep one equation's MathML, and return the mark that holds its place."""
        if not (tex := match["block"] or match["inline"]):
            return match[0]
        equations.append(_mathml(tex, block=bool(match["block"])))
        return f"\ue000{len(equations) - 1}\ue001"

    render = mistune.create_markdown(
        renderer=_Renderer(pages, pasted or {}), plugins=["table", "strikethrough"]
    )
    html = str(render(_MATH.sub(set_aside, text.replace("\ue000", ""))))
    html = html.replace("<table>", '<div class="scroll"><table class="words">')
    return Markup(_PLACE.sub(lambda m: equations[int(m[1])], html.replace("</table>", "</table></div>")))


def picture_address(bundle: Mapping[str, Any]) -> str:
    """Return an output's picture as a data address, or "" if it has none. In an <img>, an SVG runs
    no script.
    """
    for kind in _PICTURES:
        if content := "".join(bundle.get(kind, "")):
            is_text = kind == "image/svg+xml" and "<" in content
            return f"data:{kind};base64,{b64encode(content.encode()).decode() if is_text else content}"
    return ""


def needs_jupyter(bundle: Mapping[str, Any]) -> bool:
    """Return whether an output, such as a widget or a video, has no form that a page without scripts can
    show.
    """
    if "text/html" in bundle:
        return bool(_LIVE_HTML.search(bundle["text/html"]))
    return bool(bundle.keys() - {"text/plain"}) and not bundle.keys() & {"text/markdown", "text/latex"}


def python_code(source: str) -> Markup:
    """Return Python source as HTML with its syntax coloured."""
    return Markup(highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)))


def _mathml(tex: str, block: bool) -> str:
    """Return an equation in TeX as MathML, or as its own text if it cannot be converted."""
    # latex2mathml knows `align*`, and would print the & of `aligned`, which means the same here.
    known = re.sub(r"\\(begin|end)\{(aligned|gathered)\}", r"\\\1{align*}", tex.strip())
    try:
        math = convert_to_element(known, display="block" if block else "inline")
    except Exception:  # its errors share no base class; the TeX itself is the next best thing to show
        return f'<code class="tex">{escape(tex)}</code>'
    for element in math.iter():
        element.text = element.text and unescape(element.text)
        if element.text == "~":  # what it makes of \sim
            element.tag, element.text = "mo", "\N{TILDE OPERATOR}"
        elif element.tag == "mi" and element.text in _FUNCTIONS:
            element.set("style", "margin-left:.15em")
        if element.get("mathvariant", "normal") != "normal":
            del element.attrib["mathvariant"]  # browsers have dropped the other variants
    html = tostring(math, encoding="unicode", short_empty_elements=False)
    return f'<span class="equation">{html}</span>' if block else html


class _Renderer(mistune.HTMLRenderer):
    """Turns Markdown into HTML whose links and pictures still work when the report is sent on."""

    def __init__(self, pages: Collection[str], pasted: Mapping[str, Any]) -> None:
        """Take the notebooks that links may lead to, and the cell's attached pictures."""
        super().__init__(escape=True)
        self._pages, self._pasted = pages, pasted

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """Return a link to a page of the report or to the web, and plain text for any other, which would be
        dead.
        """
        if url.endswith(".ipynb") and PurePosixPath(url).stem in self._pages:
            return super().link(text, f"{PurePosixPath(url).stem}.html", title)
        return super().link(text, url, title) if url.startswith(("https://", "http://")) else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """Return a picture that was pasted into the cell, or a note in place of one that lies in a file."""
        pasted = picture_address(self._pasted.get(unquote(url).removeprefix("attachment:"), {}))
        if pasted:
            return f'<img src="{escape(pasted)}" alt="{escape(Markup(text).striptags())}">'
        if url.startswith("data:"):
            return super().image(text, url, title)
        return f"{text} <small>(A picture was left out: paste it into the cell to include it.)</small>"
