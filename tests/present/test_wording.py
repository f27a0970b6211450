import pytest

from piscivore.present.words.wording import count, listed, number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12941.3, "12,900"),
        (0.39571, "0.396"),
        (-18.24, "-18.2"),
        (3.049e7, "30.5 million"),
        (999_999.0, "1.00 million"),
        (-0.0, "0"),
        (float("nan"), "unknown"),
    ],
)
def test_numbers_in_sentences(value, text):
    assert number(value) == text


def test_counts_and_lists():
    assert [count(1, "day"), count(1200, "day")] == ["1 day", "1,200 days"]
    assert [listed("a"), listed("ab"), listed("abc")] == ["a", "a and b", "a, b and c"]
