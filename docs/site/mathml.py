"""Mathematics becomes MathML when the site is built, so that a browser needs no script or font for it."""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def write_mathml(page: HTML5Translator, formula: nodes.math | nodes.math_block) -> None:
    """Add a formula to the page as MathML, in place of its LaTeX."""
    display = "block" if isinstance(formula, nodes.math_block) else "inline"
    page.body.append(convert(formula.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Offer Sphinx the renderer `mathml`."""
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
