import pytest

from piscivore.present.words.uncertainty import describe_margin


@pytest.mark.parametrize(
    ("percent", "words"),
    [
        (22.8, "23% more shad than they eat"),
        (-9.8, "10% less shad than they eat"),
        (-0.2, "no shad to spare"),
        (float("nan"), "an unknown margin of shad"),
    ],
)
def test_a_margin_reads_as_a_phrase(percent, words):
    assert describe_margin("shad", percent) == words
