from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from piscivore.present.report.executed import page_sections


def code(*kinds):
    outputs = [new_output("display_data", {}, metadata={"piscivore": {"kind": kind}}) for kind in kinds]
    return new_code_cell("step()", outputs=outputs)


def sections_of(*cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    return [(s.title, len(s.cells), len(s.left_out)) for s in page_sections(new_notebook(cells=cells))]


def test_only_a_section_with_nothing_else_to_show_is_left_out():
    cells = ["# Title", code("missing"), "## Nets", code("missing"), "## Coves", code("missing", "table")]
    assert sections_of(*cells) == [("", 2, 0), ("Nets", 2, 1), ("Coves", 2, 0)]


def test_a_silent_section_is_folded_only_behind_one_that_is_left_out():
    cells = ["## Model", code(), "## Supply", code("missing"), "## Margin", code(), "## Sources"]
    assert sections_of(*cells) == [("", 0, 0), ("Model", 2, 0), ("Supply", 4, 1), ("Sources", 1, 0)]


def test_a_comparison_with_nothing_published_is_dropped():
    assert sections_of("# Title", "## Against published results", code("nothing_published")) == [("", 1, 0)]


def test_an_error_is_never_folded_away():
    failed = new_code_cell("1 / 0", outputs=[new_output("error", ename="E", evalue="", traceback=[])])
    assert sections_of("## Nets", code("missing"), failed)[1] == ("Nets", 3, 0)
