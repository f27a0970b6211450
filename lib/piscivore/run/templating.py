"""Filling the HTML templates. Every value is escaped unless it is marked as markup."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from piscivore import __version__
from piscivore.present.report.executed import role_of
from piscivore.present.report.markup import markdown, needs_jupyter, picture_address, python_code
from piscivore.present.tables.csv_output import write_text
from piscivore.present.tables.display import table_views
from piscivore.present.words import comparison
from piscivore.present.words.wording import count

_TERMINAL_COLORS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def _html_table(frame: pd.DataFrame) -> Markup:
    return Markup(table_views(frame, len(frame))[0])


_TEMPLATES = Environment(
    loader=PackageLoader("piscivore.run"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"version": __version__}
_TEMPLATES.filters |= {
    "markdown": markdown,
    "python_code": python_code,
    "picture_address": picture_address,
    "needs_jupyter": needs_jupyter,
    "html_table": _html_table,
    "role": role_of,
    "counted": count,
    "statuses": comparison.statuses,
    "agreement": comparison.agreement,
    "thousands": "{:,}".format,
    "colorless": lambda text: _TERMINAL_COLORS.sub("", text),
}


def write_page(template: str, path: Path, **values: Any) -> None:
    write_text(_TEMPLATES.get_template(template).render(values), path)
