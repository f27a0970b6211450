import pandas as pd

from piscivore.present.across_waters import by_age, by_weight, shared_predators, side_by_side


def totals(*rows):
    return pd.DataFrame(rows, columns=["predator", "age", "days", "mean_weight_g", "consumption_g"])


def test_seasons_count_by_their_days_and_only_shared_predators_are_compared():
    lake = totals(("bass", 3, 100, 1200, 3000), ("bass", 3, 300, 1600, 3000), ("pike", 3, 10, 900, 50))
    river = totals(("bass", None, 10, 1500, 80), ("bass", None, 10, 1500, None))
    shared = shared_predators({"lake": lake, "river": river, "food web": pd.DataFrame()})
    assert list(shared) == ["bass"]
    table = side_by_side(by_weight(shared["bass"]), "weight")
    assert table.to_dict("records") == [{"weight": "1,000 to 2,000 g", "lake": 6000 / 400, "river": 8.0}]
    assert by_age(shared["bass"])[["study", "mean_weight_g"]].values.tolist() == [["lake", 1500]]
