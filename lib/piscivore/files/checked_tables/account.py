"""What became of each column and each row of a table's files, for the report."""

from dataclasses import dataclass

from piscivore.files.checked_tables.headings import Headings, Taken, positions_of
from piscivore.files.checked_tables.spec import TableSettings
from piscivore.files.problems import first_few
from piscivore.files.raw_cells.text import Sheet, is_empty

NOT_USED = "not used"
EMPTY = "not used: it is empty"


@dataclass(frozen=True)
class Account:
    """This says what became of a table's columns and rows.

    Attributes
    ----------
    uses : dict
        Each heading's use in words, such as "read as weight_g (lb)", in the file's order.
    rows_in_file : int
        The rows of data under the header, in all the table's files.
    rows_used : int
        Those of them that were read. An analysis may still leave some out, and then says so.
    left_out : dict
        The number of the other rows, by the reason in words.
    records : int
        What the rows that were read stand for. A count, a second record or a wide table makes it larger.
    """

    uses: dict[str, str]
    rows_in_file: int
    rows_used: int
    left_out: dict[str, int]
    records: int

    @property
    def unused(self) -> list[str]:
        """Return the headings of the filled columns that nothing reads and no setting names."""
        return [heading for heading, use in self.uses.items() if use == NOT_USED]


def describe_uses(
    sheet: Sheet, layout: TableSettings, headings: Headings, taken: dict[str, Taken], values: list[int]
) -> list[str]:
    """Return the use of each of a sheet's columns in words, in the order of its header.

    `values` has the positions of the columns of numbers that are read under their own headings.
    """
    uses: list[list[str]] = [[] for _ in sheet.header]
    for name, position in headings.ours.items():
        unit = f" ({taken[name].unit})" if name in taken and taken[name].unit else ""
        if name in headings.averaged:
            for member in headings.averaged[name]:
                uses[member].append(f"averaged into {name}{unit}")
        else:
            uses[position].append(f"read as {name}{unit}")
    for name, position in headings.second.items():
        uses[position].append(f"read as {name} of each row's second record")
    for position in values:
        uses[position].append("read as numbers under this name")
    if headings.count is not None:
        uses[headings.count].append("counted: a row stands for this many")

    def named(name: str) -> list[int]:
        """Return the positions of the columns that a setting names, by our name or by their heading."""
        return [headings.ours[name]] if name in headings.ours else positions_of(sheet, name)

    for name, wanted in layout.where.items():
        for position in named(name):
            uses[position].append(f"selected by: {first_few(wanted)}")
    for name in layout.one_row_per:
        for position in named(name):
            uses[position].append("one row is kept for each")
    for heading in layout.ignore:
        for position in positions_of(sheet, heading):
            uses[position] = uses[position] or ["ignored, as the settings ask"]
    return [
        "; ".join(use) or (EMPTY if is_empty(cells) else NOT_USED)
        for use, cells in zip(uses, sheet.columns, strict=True)
    ]
