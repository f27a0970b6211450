import pandas as pd

from piscivore.present.report.across_waters import (
    at_common_weight,
    by_age,
    by_weight,
    shared_predators,
    side_by_side,
)


def totals(*rows):
    return pd.DataFrame(rows, columns=["predator", "age", "days", "mean_weight_g", "consumption_g"])


def test_seasons_count_by_their_days_and_only_shared_predators_are_compared():
    lake = totals(("bass", 3, 100, 1200, 3000), ("bass", 3, 300, 1600, 3000), ("pike", 3, 10, 900, 50))
    river = totals(("bass", None, 10, 1500, 80), ("bass", None, 10, 1500, None))
    shared = shared_predators({"lake": lake, "river": river, "food web": pd.DataFrame()})
    assert list(shared) == ["bass"]
    table = side_by_side(by_weight(shared["bass"]), "weight")
    assert table.to_dict("records") == [
        {"weight": "1,000 to 2,000 g", "lake": "15.0 g (1.0%)", "river": "8.00 g (0.5%)"}
    ]
    assert "from 0.5% of its weight a day (river) to 1.0% (lake)" in at_common_weight(
        by_weight(shared["bass"])
    )
    assert by_age(shared["bass"])[["study", "mean_weight_g"]].values.tolist() == [["lake", 1500]]


def test_weight_classes_run_from_light_to_heavy():
    heavy, light = totals(("bass", 5, 9, 3000, 90)), totals(("bass", 0, 9, 5, 9), ("bass", 1, 9, 50, 9))
    means = by_weight(shared_predators({"a": heavy, "b": light})["bass"])
    assert list(side_by_side(means, "weight")["weight"]) == ["3 to 10 g", "30 to 100 g", "2,000 to 4,000 g"]
    assert at_common_weight(means) == ""
