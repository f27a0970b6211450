"""The size of the prey that predators eat."""

from piscivore.files.checked_tables import Column, TableSpec
from piscivore.settings.selectors import SELECTOR_COLUMNS, SELECTORS

PREY_WEIGHTS = TableSpec(
    "prey weights",
    "The mean weight of a prey in the stomachs, to turn consumption into numbers of prey.",
    columns=(
        *SELECTOR_COLUMNS,
        Column("prey", "name", "The prey, named as in the diet."),
        Column("size_class", "name", "A label, where a prey is eaten at several sizes.", required=False),
        Column(
            "share",
            "number",
            "This class's share of the prey's weight eaten; 1 where blank.",
            required=False,
            minimum=0,
            maximum=1,
        ),
        Column("weight_g", "number", "The mean weight of one prey.", above=0),
    ),
    key=(*SELECTORS, "prey", "size_class"),
)
