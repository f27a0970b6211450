"""What the page's controls are called, and where each one is. The form and its messages both read this."""

from typing import NamedTuple

from piscivore.questions import INITS, OPTIONS
from piscivore.run.app.typed_numbers import read_number, read_numbers, read_whole_number

TITLE = "Title of the report"
SPECIES = "Species"
OWN_NAME = "Your fish's name, if it only borrows this species' parameters"
HOW_TO_READ = "Columns and units"
EVERY_SETTING = "Edit every setting"
ADD_PREDATOR = "Add another predator"
FETCH = "Fetch the 105 models of FB4"
NOT_IN_FILE = "(not in the file)"

TABLE_CONTROLS = {
    "sheet": "Sheet",
    "where": "Keep the rows whose",
    "ignore": "Columns to pass over",
    "fill_down": "Columns whose label holds for the blanks below",
    "one_row_per": "Columns that mark repeats of one row",
    "date_order": "Order of dates",
    "decimal": "Decimal mark",
    "encoding": "Encoding of the text",
}
"""The label of the control for each of these settings of a table."""

DATE_ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    "ym": "year, month",
    "my": "month, year",
}


class TypedTable(NamedTuple):
    """A table that can be typed in place of a file."""

    name: str
    hint: str
    headings: dict[str, str]
    """The heading on the page of each of its columns. The first holds a name."""


TYPED_TABLES = {
    "prey_stock": TypedTable(
        "Table of prey",
        "Type a row for each prey. Give its biomass, or its number and the weight of one. P/B is a year's "
        "production over the biomass. Or give a file below.",
        {
            "prey": "Prey",
            "biomass_kg_ha": "Biomass (kg/ha)",
            "biomass_kg": "Or in all (kg)",
            "number": "Or number",
            "weight_g": "Weight of one (g)",
            "pb": "P/B",
        },
    ),
    "options": TypedTable(
        "Table of options",
        "Type a row for each option: the share of the fish that is removed each year, or the recruits as a "
        "multiple of today's. A row named 'today' is the present harvest. Or give a file below.",
        {
            "option": "Option",
            "removal": "Share removed",
            "from_age": "From age",
            "to_age": "To age",
            "from_length_mm": "From length (mm)",
            "to_length_mm": "To length (mm)",
            "recruitment": "Recruits (times today's)",
            "predator": "Predator, if only one",
        },
    ),
}

PREY_WEIGHTS = "prey_weights"
"""The name under which the form keeps the next table. It stands for settings, and for no option of `init`."""
PREY_WEIGHTS_TABLE = TypedTable(
    "Weights of prey",
    "For prey that were only counted or measured in the stomachs, type the weight of one, or the fit "
    "W = a L^b for grams and mm.",
    {"prey": "Prey", "weight_g": "Weight of one (g)", "a": "Or a", "b": "and b"},
)

MORE_ON_FISH = "More about the fish"
THE_PREY = "The prey"
_FILES_IN_SIGHT = ("fish", "captures", "from_fb4", "temperature", "diet")
IN_SIGHT = (*_FILES_IN_SIGHT, "number", "from_age", "mortality", "area", "weight", "p", "warming")
FOLDS = {
    MORE_ON_FISH: ("from_length", "growth", "length_weight", "spawning", "body_energy"),
    "Winter and summer": ("winter", "summer"),
    THE_PREY: ("prey_energy", "prey_stock"),
    "Options for a manager": ("options",),
}
OF_WHOLE_WATER = ("area", "prey_stock", "options")
"""The options that a study has once, however many predators it has."""


def options_of(question: str, fish: int) -> list[str]:
    """Return the options that the form offers with a question, for the fish of this key."""
    return [name for name in INITS[question].takes if not (fish and name in OF_WHOLE_WATER)]


def box_title(option: str) -> str:
    """Return the title of an option's box for files, or "" if it has none."""
    words = OPTIONS[option].file_box
    return words[0].removesuffix(" (optional)") if words else ""


def field_label(option: str) -> str:
    """Return the label of an option's field for numbers, or "" if it has none."""
    words = OPTIONS[option].number_field
    return words[0] if words else ""


def control_name(option: str) -> str:
    """Return the words by which a message names an option's control, with the fold that hides it."""
    name = f"“{box_title(option) or field_label(option) or SPECIES}”"
    fold = next((title for title, options in FOLDS.items() if option in options), None)
    return f"{name} (under “{fold}”)" if fold else name


def read_field(text: str, option: str) -> float | list[float]:
    """Return what was typed in an option's field. Raises ValueError, with words for the user."""
    if OPTIONS[option].kind == "numbers":
        return read_numbers(text, option)
    if OPTIONS[option].kind == "whole number":
        return read_whole_number(text, option)
    return read_number(text, option)
