import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from piscivore import InputError, load_study
from piscivore.present import page as page_module
from piscivore.present.page import Page
from piscivore.present.report.executed import Executed
from piscivore.present.report.sections import page_sections
from report_examples import write_study

NETS = [
    new_markdown_cell("# Nets\n\nHow many?"),
    new_code_cell("study = 'other.yml'\nnights = 2\nfish = 0", metadata={"tags": ["parameters"]}),
    new_code_cell("raise AssertionError('loaded again')", metadata={"tags": ["alone"]}),
    new_markdown_cell("## Catch"),
    new_code_cell("fish = fish / nights\npage.say(f'{fish:g} a night.')"),
    new_markdown_cell("## Methods\n\nNets were set."),
    new_markdown_cell("## Sources\n\n- Shared\n  paper.\n- Net paper."),
]


@pytest.fixture
def page(tmp_path, monkeypatch):
    (tmp_path / "notebooks/methods").mkdir(parents=True)
    nbformat.write(new_notebook(cells=NETS), tmp_path / "notebooks/methods/nets.ipynb")
    page = Page(load_study(write_study(tmp_path)), "core")
    page.outputs = []

    def display(bundle, metadata, raw):
        page.outputs.append(new_output("display_data", bundle, metadata=metadata))

    monkeypatch.setattr(page_module, "display", display)
    return page


def core_notebook(page):
    cells = [
        new_markdown_cell("# Core"),
        new_markdown_cell("## Optional methods"),
        new_code_cell("page.include(...)", outputs=page.outputs),
        new_markdown_cell("## Methods\n\nFish were weighed."),
        new_markdown_cell("## Sources\n\n- Shared paper."),
    ]
    return new_notebook(cells=cells)


def test_a_method_reads_as_a_section_and_leaves_the_callers_names_alone(page):
    names = {"page": page, "fish": 10}
    page.include("nets", names, when=True, needs="nets")
    assert names == {"page": page, "fish": 10}
    _, nets, *closing = page_sections(core_notebook(page))
    assert [section.title for section in (nets, *closing)] == ["Nets", "Methods", "Sources"]
    assert [cell.source for cell in nets.cells] == ["## Nets\n\nHow many?", "### Catch", NETS[4].source]
    assert [output.data["text/plain"] for output in nets.cells[-1].outputs] == ["5 a night."]
    executed = Executed(core_notebook(page))
    assert executed.methods == ["Fish were weighed.", "Nets were set."]
    assert executed.sources == ["Shared paper.", "Net paper."]


def test_a_method_that_does_not_apply_names_its_setting_and_claims_nothing(page):
    page.include("nets", {}, when=[], needs="surveys.nets")
    (role,) = page_sections(core_notebook(page))[1].left_out
    assert (role["part"], role["setting"]) == ("Nets", "surveys.nets")
    assert Executed(core_notebook(page)).methods == ["Fish were weighed."]


def test_a_damaged_copy_is_named(page, tmp_path):
    (tmp_path / "notebooks/methods/nets.ipynb").write_text("{", encoding="utf-8")
    with pytest.raises(InputError, match=r"nets\.ipynb"):
        page.include("nets", {}, when=True)


def test_an_edited_method_is_recorded_as_another(page, tmp_path):
    page.include("nets", {"page": page}, when=True)
    before, page.outputs = Executed(core_notebook(page)).methods_sha256, []
    nbformat.write(new_notebook(cells=NETS[:-1]), tmp_path / "notebooks/methods/nets.ipynb")
    page.include("nets", {"page": page}, when=True)
    after = Executed(core_notebook(page)).methods_sha256
    assert list(before) == list(after) == ["methods/nets.ipynb"] and before != after
