import pytest

from study.fb4.folders import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
