import pandas as pd
import pytest

from piscivore.present.words.uncertainty import assumed_errors, trend_verdicts
from piscivore.study.uncertainty.draws import LOST, NO_TREND, SURVIVES

LIMITS = ["change_percent_decade", "lower_percent_decade", "upper_percent_decade"]
TRENDS = pd.DataFrame(
    [
        ("all pike", "falling", -12, -18, -6, SURVIVES),
        ("one young pike", "rising", 4, -1, 9, LOST),
        ("one old pike", NO_TREND, 1, -1, 2, NO_TREND),
    ],
    columns=["series", "trend", *LIMITS, "verdict"],
).assign(of="prey fish")


def test_a_surviving_trend_has_its_size_and_a_lost_one_is_named():
    assert trend_verdicts(TRENDS) == (
        "Consumption of prey fish by all pike fell by 12% a decade (95% interval 6.0% to 18%). "
        "In all, a trend holds for 1 of the 3 series tested, "
        "despite the scatter between years and the inputs' "
        "errors; about 1 in 20 would by chance. "
        "The errors alone could explain the trend for one young pike."
    )
    assert trend_verdicts(TRENDS.tail(1)).startswith("No trend in consumption stands clear")


@pytest.mark.parametrize(
    ("bases", "said"),
    [
        (["source"], ""),
        (["source", "assumption"], " 1 of the 2 errors behind these intervals is assumed."),
        (["default", "assumption"], " The errors behind these intervals are assumed."),
    ],
)
def test_an_interval_says_when_its_errors_are_assumed(bases, said):
    assert assumed_errors(pd.DataFrame({"basis": bases})) == said


def test_a_group_whose_trend_is_that_of_one_fish_is_not_told_twice():
    twins = pd.concat([TRENDS.head(1), TRENDS.head(1).assign(series="one pike")], ignore_index=True)
    said = trend_verdicts(twins)
    assert "one pike" in said and "all pike" not in said
