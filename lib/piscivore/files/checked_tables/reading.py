"""The steps from a table's files to its rows, and what is kept of each step."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from piscivore.files import agencies
from piscivore.files.checked_tables.account import EMPTY, Account, describe_uses
from piscivore.files.checked_tables.frame import build_frame, columns_of_values
from piscivore.files.checked_tables.headings import (
    Headings,
    Taken,
    describe_taken,
    is_expected,
    match_headings,
    rearranged,
    with_date_headings,
)
from piscivore.files.checked_tables.meaning import take_apart
from piscivore.files.checked_tables.odd_rows import without_totals
from piscivore.files.checked_tables.rows import counts_of_rows, first_row_of_each, selected_rows
from piscivore.files.checked_tables.several_files import (
    FILE_HEADING,
    cells_of,
    distinct_headings,
    headed_like,
    settings_for,
    warn_of_shared_rows,
    with_file_column,
)
from piscivore.files.checked_tables.spec import TableSettings, TableSpec
from piscivore.files.problems import ROWS_PER_FILE, Problems
from piscivore.files.raw_cells.dates import order_shown_by
from piscivore.files.raw_cells.numbers import is_no_value
from piscivore.files.raw_cells.reader import find_table
from piscivore.files.raw_cells.text import Sheet, name_rows, refusal


@dataclass(frozen=True)
class Source:
    """This is one file of a table, and its name in messages. `version` changes when the file is saved."""

    path: Path
    label: str
    version: object


@dataclass
class TableReading:
    """This reads a table's files, and holds what came of it as far as it got. Errors are kept in `found`.

    `sheets` has each file's cells after the setting `where`, and `headings` what its columns are.
    """

    label: str
    spec: TableSpec
    layout: TableSettings
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    found: Problems = field(default_factory=Problems)
    sheets: list[Sheet] = field(default_factory=list)
    headings: list[Headings] = field(default_factory=list)
    taken: dict[str, Taken] = field(default_factory=dict)
    rows_in_file: int = 0
    left_out: Counter[str] = field(default_factory=Counter)

    def read(self, sources: tuple[Source, ...]) -> None:
        """Read the files into `frame`."""
        self.spec = with_date_headings(self.spec)
        with self.found.collecting():
            self._open(sources)
            self._match()
            rows_before = _rows_in(self.sheets)
            self.sheets = selected_rows(self.sheets, self.headings, self.layout, self.found)
            self.left_out["not chosen by the setting `where`"] = rows_before - _rows_in(self.sheets)
            self.frame = self._joined(self._frames())

    @property
    def header(self) -> tuple[str, ...]:
        """Return the first file's headings, and then those that only later files have."""
        if not self.sheets:
            return ()
        first = self.sheets[0].header
        later = (heading for sheet in self.sheets[1:] for heading in sheet.header if heading not in first)
        return (*first, *dict.fromkeys(later))

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Return every column as text under its heading, for the rows that `where` keeps."""
        return cells_of(self.sheets)

    @cached_property
    def account(self) -> Account:
        """Return what became of each column and each row."""
        uses: dict[str, str] = {}
        for sheet, headings in zip(self.sheets, self.headings, strict=False):
            taken = describe_taken(sheet, self.spec, self.layout, headings)
            values = columns_of_values(sheet, self.spec, headings)
            described = describe_uses(sheet, self.layout, headings, taken, values)
            for heading, use in zip(distinct_headings(sheet), described, strict=True):
                if uses.get(heading, EMPTY) == EMPTY:
                    uses[heading] = use
        used = self.frame.index.nunique()
        left_out = Counter(self.left_out)
        reason = "not read, because of an error" if self.found.errors else "without a value"
        left_out[reason] = self.rows_in_file - used - left_out.total()
        return Account(uses, self.rows_in_file, used, dict(+left_out), len(self.frame))

    def _open(self, sources: tuple[Source, ...]) -> None:
        """Fill `sheets` with the table in each file. Raise InputError if one of them has none."""
        layout = self.layout
        is_named = FILE_HEADING in (*layout.columns.values(), *layout.where, *layout.ignore)
        sheets: list[Sheet] = []
        for source in sources:
            with self.found.collecting():
                sheet = find_table(
                    source.path,
                    self.found,
                    source.label,
                    lambda text: is_expected(text, self.spec, layout),
                    layout.sheet,
                    layout.encoding,
                )
                rows_found = len(sheet.rows)
                sheet = agencies.as_plain_sheet(sheet, self.spec, layout, self.found)
                sheet = rearranged(sheet, self.spec, layout, self.found)
                if sheets:
                    sheet = headed_like(sheet, sheets[0])
                if len(sources) > 1 or is_named:
                    sheet = with_file_column(sheet, source.path.stem)
                sheets.append(sheet)
                self.rows_in_file += max(rows_found, len(sheet.rows))
        if len(sheets) < len(sources):
            self.found.raise_errors()
        self.sheets = sheets
        self.left_out["of units, labels or other quantities"] = self.rows_in_file - _rows_in(sheets)

    def _match(self) -> None:
        """Fill `headings` and `taken` with what each file's columns are."""
        for sheet in self.sheets:
            layout = settings_for(sheet, self.sheets, self.layout)
            headings = match_headings(sheet, self.spec, layout, self.found)
            if len(self.sheets) > 1:
                # A file called 2020 is no prey, nor a site's temperature.
                others = [position for position in headings.others if sheet.header[position] != FILE_HEADING]
                headings = replace(headings, others=others)
            self.headings.append(headings)
            for name, taken in describe_taken(sheet, self.spec, layout, headings).items():
                self.taken.setdefault(name, taken)

    def _frames(self) -> list[pd.DataFrame]:
        """Return the checked records of each file that has any, with the later files' rows numbered on."""
        frames = []
        kept = []
        seen: set[tuple[str, ...]] = set()
        for number, (selected, headings) in enumerate(zip(self.sheets, self.headings, strict=True)):
            firsts = first_row_of_each(selected, headings, self.layout, seen, self.found)
            self.left_out["repeats, by the setting `one_row_per`"] += len(selected.rows) - len(firsts.rows)
            sheet = without_totals(firsts, self.spec.given(headings.ours), headings, self.found)
            self.left_out["totals of other rows"] += len(firsts.rows) - len(sheet.rows)
            sheet.warn_of_hidden_rows(self.found)
            if sheet.rows:
                frame = self._records(sheet, headings)
                frames.append(frame.set_axis(frame.index + number * ROWS_PER_FILE))
                kept.append(sheet)
            elif len(self.sheets) > 1 and not (self.layout.where or self.layout.one_row_per):
                self.found.warn(sheet.label, "", "This file has no rows of data.")
        if not frames:
            raise refusal(self.label, "The table has no rows of data.", "Add them under the header.")
        if len(kept) > 1 and not self.spec.key:
            warn_of_shared_rows(kept, self.found)
        return frames

    def _records(self, sheet: Sheet, headings: Headings) -> pd.DataFrame:
        """Return one file's checked records: a row may hold a second one, and may stand for several."""
        if headings.second:
            frame = self._both_records(sheet, headings)
        else:
            frame = build_frame(sheet, self.spec, headings, self.layout, self.found)
        if headings.count is None:
            return frame
        counts = counts_of_rows(sheet, headings.count, self.spec, self.layout, self.found)
        self.left_out["with a count of 0"] += int((counts == 0).sum())
        return frame.take(pd.RangeIndex(len(frame)).repeat(counts.loc[frame.index].to_numpy()))

    def _both_records(self, sheet: Sheet, headings: Headings) -> pd.DataFrame:
        """Return each row's first record, and after it the one in `second_columns` unless those are blank."""
        layout = self.layout
        if layout.date_order is None and "date" in headings.second and "date" in headings.ours:
            dates = [*sheet.columns[headings.ours["date"]], *sheet.columns[headings.second["date"]]]
            layout = layout.model_copy(update={"date_order": order_shown_by(dates)})
        # A fish that is recaptured twice has its marking on two rows, so repeats are judged afterwards.
        spec = replace(self.spec, key=())
        first = build_frame(sheet, spec, headings, layout, self.found)

        columns = [sheet.columns[position] for position in headings.second.values()]
        filled = [
            row for row, cells in enumerate(zip(*columns, strict=True)) if not all(map(is_no_value, cells))
        ]
        if not filled:
            return first
        # A second heading that shows no unit has that of the first.
        units = {
            name: taken.unit
            for name, taken in describe_taken(sheet, spec, layout, headings).items()
            if name in headings.second
            and taken.unit
            and not take_apart(sheet.header[headings.second[name]]).unit
        }
        layout = layout.model_copy(update={"units": units | layout.units})
        averaged = {name: group for name, group in headings.averaged.items() if name not in headings.second}
        of_second = replace(headings, ours=headings.ours | headings.second, averaged=averaged)
        second = build_frame(sheet.keep(filled), spec, of_second, layout, self.found)
        return pd.concat([first, second]).sort_index(kind="stable")

    def _joined(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        """Return the files' records as one frame.

        Where no two may be alike in the spec's key, a copy is left out, and records that differ are errors.
        """
        frame = frames[0] if len(frames) == 1 else pd.concat(frames)
        if not self.spec.key or (len(frames) == 1 and not self.layout.second_columns):
            return frame
        is_copy = frame.duplicated()
        if is_copy.any():
            copies = frame.index[is_copy].unique()
            frame = frame[~is_copy]
            self.left_out["copies of other rows"] += len(copies.difference(frame.index))
            what = "These rows repeat a record of an earlier row, which was read once."
            self.found.warn(self.label, name_rows(copies.tolist()), what)
        key = [name for name in self.spec.key if frame[name].notna().any()] or list(self.spec.key)
        for _, alike in frame[frame.duplicated(key, keep=False)].groupby(key, dropna=False, sort=False):
            what = f"These records have the same {' and '.join(key)}."
            fix = "Their values differ. Correct the label of one, or combine them into one."
            self.found.error(self.label, name_rows(alike.index.unique().tolist()), what, fix)
        return frame.drop_duplicates(key)


def _rows_in(sheets: list[Sheet]) -> int:
    """Return the number of rows in all the sheets."""
    return sum(len(sheet.rows) for sheet in sheets)
