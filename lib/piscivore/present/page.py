"""What a notebook shows, and what it hands to the study's report."""

import itertools
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any, Protocol

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display

from piscivore.present.called_for import METHODS, Facts, section_in_words, setting_to_add
from piscivore.present.figures.style import (
    BLUE,
    DPI,
    GREY,
    INLINE_BYTES,
    ORANGE,
    RESERVE_BYTES,
    VERMILION,
    png_size,
    render_figure,
    shrink,
    use_style,
)
from piscivore.present.method_notebooks import (
    CLOSING,
    MethodNotebook,
    demoted,
    pass_over_later_cells,
    run_cell,
)
from piscivore.present.tables import comparison
from piscivore.present.tables.csv_output import write_csv
from piscivore.present.tables.display import table_views, with_index_as_columns
from piscivore.present.words import edits
from piscivore.present.words.wording import count
from piscivore.questions import SECTION_OF
from piscivore.settings.study import Study
from piscivore.study.published import PublishedValue, read_published
from piscivore.study.workings import Workings

Sentences = str | Iterable[str | None] | None

_WHOLE_TABLE_ROWS, _HEAD_ROWS = 24, 8
_SCREEN_DPI = 96
_NOTICE_COLORS = {"finding": BLUE, "assumption": GREY, "warning": ORANGE, "failure": VERMILION}


class _Drawn(Protocol):
    """Anything that belongs to a Matplotlib figure: the figure itself, an Axes or a seaborn grid."""

    @property
    def figure(self) -> Any:
        """Return that figure."""


class Page:
    """One notebook's tables, figures and sentences.

    Each output carries its role in its metadata, so the executed notebook is the whole record that the
    report is built from, and running a cell again simply replaces what it showed.
    """

    def __init__(
        self,
        study: Study | None,
        name: str,
        output_dir: str | Path | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """Open a page, on which `name` starts the names of the figures' files.

        Without an `output_dir`, nothing is written. Tables show a name that is in `labels` by its label;
        their files keep the name. If `name` is that of a numbered notebook that does not apply to the
        study, the page says so, and later cells do nothing.
        """
        use_style()
        self._study = study
        self._name = _file_name(name)
        self._folder = None if output_dir is None else Path(output_dir)
        self.labels = {} if labels is None else labels
        self._tables: dict[str, pd.DataFrame] = {}
        self._inline_bytes: dict[str, int] = {}
        self._shown = itertools.count(1)
        self._muted = False
        self._has_ended = False
        self.facts = None if study is None else Facts(Workings(study))
        if study is None:
            return
        if name in SECTION_OF and not getattr(study, SECTION_OF[name]):
            self._end_if_lacking(section_in_words(SECTION_OF[name]))
            return
        self.assumption(edits.in_use(study, name))
        self.warning(edits.outdated(study, name))

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        rows: int | None = None,
        *,
        if_any: bool = False,
        main: bool = False,
    ) -> None:
        """Show a result table, write it as tables/NAME.csv, and keep it to compare with published values.

        With `if_any`, a table without rows is passed over. A main one opens the study's first page.
        """
        if self._muted or (if_any and frame.empty):
            return
        name, frame = _file_name(name), with_index_as_columns(frame)
        self._tables[name] = frame
        self._table(frame, caption, rows, f"tables/{name}.csv", name, main)

    def show(self, frame: pd.DataFrame | pd.Series, caption: str, rows: int | None = None) -> None:
        """Show a table that is no result: all of a short one, the head of a long one, or `rows` rows."""
        if self._muted:
            return
        file = f"shown/{self._name}-{next(self._shown)}.csv"  # for the report's download link
        self._table(with_index_as_columns(frame), caption, rows, file, None)

    def figure(self, figure: _Drawn, name: str, caption: str, *, alt: str, main: bool = False) -> None:
        """Show and close a figure, an Axes or a seaborn grid, and save it as PNG and SVG.

        A main one goes on the study's first page.
        """
        if self._muted:
            plt.close(figure.figure)
            return
        stem = f"{self._name}-{_file_name(name)}"
        png = render_figure(figure.figure, None if self._folder is None else self._folder / "figures" / stem)
        width, height = (side * _SCREEN_DPI // DPI for side in png_size(png))
        role = {"name": stem, "caption": caption, "alt": alt, "main": main, "width": width, "height": height}
        # What the earlier figures left unspent keeps a busy one sharp.
        spare = sum(INLINE_BYTES - size for other, size in self._inline_bytes.items() if other != stem)
        inline = shrink(png, INLINE_BYTES + max(RESERVE_BYTES + spare, 0))
        self._inline_bytes[stem] = len(inline)
        display(
            {"image/png": b64encode(inline).decode("ascii"), "text/plain": f"Figure: {alt}"},
            metadata={"image/png": {"width": width, "alt": alt}, "piscivore": {"kind": "figure", **role}},
            raw=True,
        )
        _emit("caption", f"<p><em>{escape(caption)}</em></p>", caption)

    def say(self, text: Sentences) -> None:
        """Show a computed sentence. Here and in the notices below, `text` may also be several sentences, or
        None.
        """
        for sentence in self._each(text):
            _emit("sentence", f"<p>{escape(sentence)}</p>", sentence, text=sentence)

    def finding(self, text: Sentences) -> None:
        """Show a computed sentence that also goes on the study's first page."""
        _notices("finding", self._each(text))

    def assumption(self, text: Sentences) -> None:
        """Show something that was taken for granted, which the study's first page also lists."""
        _notices("assumption", self._each(text))

    def warning(self, text: Sentences) -> None:
        """Show a reason to doubt a result, which the study's first page also lists."""
        _notices("warning", self._each(text))

    def failure(self, text: Sentences) -> None:
        """Show that a fit failed. The notebook carries on, and `piscivore run` exits with 1."""
        _notices("failure", self._each(text))

    def needs(self, given: object, part: str, setting: str) -> None:
        """Unless `given` is true, say that the part is `missing`, and show no more of it.

        The part ends where a method notebook begins or ends, or at `compare`.
        """
        self._muted = not given
        if self._muted:
            self.missing(part, setting)

    def missing(self, part: str, setting: str) -> None:
        """Say that a part was left out for lack of data, and which setting switches it on."""
        _missing(part, setting_to_add(self._study, setting))

    def only_if_called_for(self, method: str) -> None:
        """End a method notebook that runs alone, with a line on why, unless it applies to the study."""
        if self.facts and not self._has_ended:
            self._end_if_lacking(METHODS[method].lacks(self.facts))

    def include(
        self,
        method: str,
        names: Mapping[str, Any] | None = None,
        *,
        when: object = ...,
        needs: str = "",
        **inputs: Any,
    ) -> None:
        """Run notebooks/methods/METHOD.ipynb here, if it applies. Its cells tagged `alone` are passed over.

        Parameters
        ----------
        method : str
            The notebook's name.
        names : mapping, optional
            More inputs, as a mapping.
        when : object, optional
            Whether to run it. By default, one of ours runs if the study calls for it, and yours always.
        needs : str
            The setting to name if it is left out.
        **inputs
            What the notebook lists in `takes`; it gets nothing else. `lake` (the study), `page`,
            `schedule`, `feeding` and `draws` need not be given.
        """
        self._muted = False
        notebook = MethodNotebook.find(method, self._study.path if self._study else None)
        if when is ... and self.facts and method in METHODS:
            when = METHODS[method].lacks(self.facts) is None
            if not needs and not METHODS[method].quiet:
                needs = METHODS[method].needs
        if not when:
            if needs:
                setting = setting_to_add(self._study, needs)
                _missing(notebook.title, setting, method=notebook.file, opening=notebook.opening)
            return
        variables = notebook.starting_names({**(names or {}), **inputs}, self._at_hand())
        for place, (cell_type, source) in enumerate(notebook.cells, 1):
            prose = cell_type == "markdown" and not CLOSING.match(source)
            role = {"kind": "method_cell", "method": notebook.file, "cell_type": cell_type, "source": source}
            bundle = {"text/markdown": demoted(source)} if prose else {"text/html": ""}
            display(bundle, metadata={"piscivore": role}, raw=True)
            if cell_type == "code":
                value = run_cell(source, f"{notebook.file}, step {place}", variables)
                if value is not None:
                    display(value)
        self._muted = False

    def published(self, table: str) -> pd.DataFrame:
        """Return the published values for a table that this page has written, in the table's units, with its
        keys.

        A key that a value does not have is blank. The frame is empty if nothing was published.
        """
        frame = self._tables.get(table, pd.DataFrame())
        return comparison.compare_with_keys(self._published_for({table}), table, frame)

    def compare(self) -> None:
        """Show how this page's tables compare with the published values, if the study lists any."""
        self._muted = False
        rows = comparison.compare(self._published_for(set(self._tables)), self._tables)
        if rows.empty:
            text = "The study lists no published values for these results."
            _emit("nothing_published", f"<p>{text}</p>", text, text=text)
            return
        counts = rows["status"].value_counts()
        parts = [f"{status}: {counts[status]:,}" for status in comparison.STATUSES if status in counts]
        self.say(f"Compared with {count(len(rows), 'published value')} ({'; '.join(parts)}).")
        summary = comparison.summarize(rows).replace(dict.fromkeys(comparison.STATUSES, 0), float("nan"))
        self.show(summary, "How many published values of each kind we reproduce.", rows=len(summary))

    def _at_hand(self) -> dict[str, Callable[[], Any]]:
        """Return the inputs that any method notebook may ask for, each as a function that gives it."""
        facts = self.facts
        if facts is None:
            return {"page": lambda: self}
        return {
            "page": lambda: self,
            "lake": lambda: facts.study,
            "schedule": lambda: facts.workings.schedule,
            "feeding": lambda: facts.workings.feeding,
            "draws": lambda: facts.workings.draws,
        }

    def _end_if_lacking(self, setting: str | None) -> None:
        """Say that the notebook needs this setting and have its later cells do nothing, unless the setting is
        None.
        """
        if setting is None:
            return
        text = (
            f"This notebook does not apply to this study, so its other cells do nothing. It needs {setting}."
        )
        _emit("sentence", f"<p>{escape(text)}</p>", text, text=text)
        self._has_ended = True
        pass_over_later_cells()

    def _each(self, text: Sentences) -> list[str]:
        """Return the sentences to show: those that are not empty, or none while a part is being left out."""
        sentences = [text] if isinstance(text, str) or not isinstance(text, Iterable) else text
        return [] if self._muted else [sentence for sentence in sentences if sentence]

    def _table(
        self,
        frame: pd.DataFrame,
        caption: str,
        rows: int | None,
        file: str,
        name: str | None,
        main: bool = False,
    ) -> None:
        """Show the first `rows` rows of a table, and write all of it to `file` if the page has a folder."""
        if self._folder is not None:
            write_csv(frame, self._folder / file)
        if rows is None:
            rows = len(frame) if len(frame) <= _WHOLE_TABLE_ROWS else _HEAD_ROWS
        html, plain = table_views(frame, rows, self.labels)
        head_only = rows < len(frame)
        heading = caption + (f" The first {rows} of {len(frame):,} rows." if head_only else "")
        html = f'<p><em>{escape(heading)}</em></p><div class="scroll">{html}</div>'
        role = {"name": name, "caption": caption, "file": file, "head_only": head_only, "main": main}
        _emit("table", html, f"{heading}\n{plain}", **role)

    @cached_property
    def _published(self) -> list[PublishedValue]:
        """Return all the published values that the study lists."""
        return read_published(self._study).values if self._study else []

    def _published_for(self, tables: set[str]) -> list[PublishedValue]:
        """Return the published values that are about these tables."""
        return [value for value in self._published if value.settings.table in tables]


def _file_name(name: str) -> str:
    """Return a name that is safe for a file and a link, since it may come from a user's table."""
    return re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "unnamed"


def _missing(part: str, setting: str, **role: str) -> None:
    """Show that a part was left out, and which setting would switch it on."""
    text = f"{part}: left out. To switch it on, add {setting} to the study file."
    _emit("missing", f'<p style="color:{GREY}">{escape(text)}</p>', text, part=part, setting=setting, **role)


def _notices(kind: str, texts: list[str]) -> None:
    """Show each text as a notice of one kind, such as "warning", with that kind's colour."""
    style = f"border-left:4px solid {_NOTICE_COLORS[kind]};padding:0.3em 0.8em"
    for text in texts:
        html = f'<p style="{style}"><strong>{kind.capitalize()}.</strong> {escape(text)}</p>'
        _emit(kind, html, f"{kind.capitalize()}: {text}", text=text)


def _emit(kind: str, html: str, plain: str, **role: Any) -> None:
    """Display HTML and plain text, with the kind and `role` by which the report later finds the output."""
    # The class keeps JupyterLab from reading the text between two $ as mathematics.
    bundle = {"text/html": f'<div class="mathjax_ignore">{html}</div>', "text/plain": plain}
    display(bundle, metadata={"piscivore": {"kind": kind, **role}}, raw=True)
