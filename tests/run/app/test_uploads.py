"""An upload's name never chooses where it is saved, and the limits on size hold."""

import io
import zipfile

import pytest

from piscivore import InputError
from piscivore.files import limits
from piscivore.run.app import folders
from piscivore.run.app.form import FORM, read_form
from piscivore.run.app.uploads import save_files, tables_among
from report_examples import contents


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "folder.zip", packed.getvalue()


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("Lac Léman (2021).CSV", "Lac Léman (2021).CSV"),
        ("../../a.csv", "a.csv"),
        ("C:\\b.xlsx", "C_/b.xlsx"),
        ("/etc/c?.csv", "etc/c_.csv"),
        ("COM1/aux.old/console/t.csv", "_COM1/_aux.old/console/t.csv"),
        ("é" * 300 + ".csv", "é" * 60 + ".csv"),
    ],
)
def test_a_file_keeps_its_name_as_far_as_that_is_safe(tmp_path, name, saved):
    assert save_files([(name, b"1")], tmp_path / "ours") == [saved]
    assert set(contents(tmp_path)) == {f"ours/{saved}"}


def test_a_zipped_folder_keeps_its_shape_and_stays_in_ours(tmp_path):
    files = {"FB4/Main Inputs/Diet.csv": "2", "../../up.csv": "3", "FB4/ui.R": "4"}
    save_files(tables_among([zipped(files)]), tmp_path / "ours")
    assert set(contents(tmp_path)) == {"ours/FB4/Main Inputs/Diet.csv", "ours/up.csv"}


def test_what_is_too_large_or_named_twice_is_refused_with_nothing_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        save_files([("a.csv", b"0"), ("b.csv", b"0" * 1001)], tmp_path)
    with pytest.raises(InputError, match="unpacked"):
        tables_among([zipped({"a.csv": "0" * 9000})])
    with pytest.raises(InputError, match="Two of the files"):
        save_files([("a?.csv", b"0"), ("A*.csv", b"1")], tmp_path)
    assert contents(tmp_path) == {}


def test_two_studies_of_one_title_get_two_folders(tmp_path):
    made = [folders.new_study(tmp_path, title) for title in ("Long Lake", "long lake", "../..")]
    assert [folder.name for folder in made] == ["Long Lake", "long lake-2", "_"]
    assert set(folders.studies_in(tmp_path)) == set(made)


def test_a_zipped_study_comes_back_whole_beside_the_first(tmp_path):
    first = folders.new_study(tmp_path, "Long Lake")
    save_files([("data/a b.csv", b"1"), ("app/run/wanted", b"")], first)
    (first / "reports" / ".draft").mkdir(parents=True)
    (first / "reports" / ".draft" / "x").touch()
    packed = io.BytesIO()
    folders.pack_study(first, packed)
    second = folders.unpack_study(("download.zip", packed.getvalue()), tmp_path)
    assert second.name == "Long Lake-2" and folders.title_of(second) == "Long Lake"
    assert set(contents(second)) == {"app/form.json", "data/a b.csv"}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"fish.csv": "1"}, "no study"),
        ({"a/study.yml": "", "b/study.yml": ""}, "one study"),
        ({"a/study.yml": "", "../outside.csv": ""}, "outside.csv"),
    ],
)
def test_a_zip_that_is_not_one_study_is_refused(tmp_path, files, words):
    with pytest.raises(InputError, match=words):
        folders.unpack_study(zipped(files), tmp_path / "home")
    assert contents(tmp_path) == {}


def test_a_form_from_elsewhere_names_no_file_outside_its_study(tmp_path):
    form = '{"fish": {"0": {"boxes": {"fish": {"names": ["../../../mine.csv"]}}}}}'
    folder = folders.unpack_study(zipped({FORM.as_posix(): form}), tmp_path)
    assert read_form(folder).fish[0].boxes["fish"].names == ["mine.csv"]
