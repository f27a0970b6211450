"""Sphinx's settings for `make docs`. Its source folder is the repository, so links work as on GitHub."""

import sys
from pathlib import Path

import piscivore

sys.path.insert(0, str(Path(__file__).parent / "site"))

project = "Piscivore"
release = piscivore.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    # These are in site/.
    "docstrings",
    "navigation",
    "offline",
]

root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/**.md",
    "data/README.md",
    "notebooks/README.md",
    "reports/README.md",
    "reports/scorecard.md",
]
exclude_patterns = [".*", "build", "lib", "tests"]  # so that they are not even searched

# Only what GitHub shows too.
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 6
smartquotes = False  # it would turn the hyphens of a flag into a dash
highlight_language = "text"

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = "Piscivore"
html_static_path = ["site/static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser may not fetch the pages' text from file://
html_use_index = False
html_domain_indices = False
