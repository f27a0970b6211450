"""Tagged fish. Expected values are the truth of a simulation, or the engine's answer for one fish."""

import numpy as np
import pandas as pd
import pytest
import yaml

import simulated_captures as truth
from piscivore import fit_fish, load_study
from piscivore.study.tagged.groups import fit_groups
from piscivore.study.tagged.intervals import fit_intervals, pair_captures, read_captures


@pytest.fixture
def fitted(tmp_path):
    def fit(captures, **settings):
        (tmp_path / "captures.csv").write_text(
            captures if isinstance(captures, str) else captures.to_csv(index=False)
        )
        truth.temperatures().to_csv(tmp_path / "water.csv")
        tagged = {"species": "largemouth bass", "captures": "captures.csv", "temperatures": "water.csv"}
        study = {"format": 1, "prey": {"energy_j_g": truth.PREY_J_G}, "tagged": tagged | settings}
        (tmp_path / "study.yml").write_text(yaml.safe_dump(study))
        study = load_study(tmp_path / "study.yml")
        return study, fit_intervals(study, pair_captures(study, read_captures(study)))

    return fit


def means_and_truth(study, intervals):
    means = fit_groups(study, intervals).means()
    true_p = means["site"].map(truth.SITE_P) + means["season"].map(truth.SEASON_P).astype(float)
    return means.assign(true_p=true_p).dropna(subset="true_p")


def test_an_interval_is_a_stanza_and_its_error_follows_the_scale(fitted):
    captures = "tag,date,site,weight_g\na,2023-06-01,Dam,200\na,2023-07-01,Dam,230\na,2023-08-01,Dam,250\n"
    _, intervals = fitted(captures, scale_precision_g=0.5, weighing_error_percent=0)
    june_c = truth.temperatures().loc["2023-06", "Dam"].to_numpy()

    def p(start_g, end_g):
        fish = {"temperature_c": june_c, "prey_energy_j_g": truth.PREY_J_G}
        return fit_fish("largemouth bass", start_weight_g=start_g, end_weight_g=end_g, **fish).p

    assert intervals["days"].tolist() == [30, 31]
    assert intervals["p"][0] == pytest.approx(p(200, 230), rel=1e-7)
    moved = np.hypot(p(200.5, 230) - p(200, 230), p(200, 230.5) - p(200, 230))
    assert intervals["p_se"][0] == pytest.approx(moved, rel=0.01)


def test_odd_captures_are_flagged_and_stop_nothing(fitted):
    rows = {"a": "Dam,230", "b": "Marsh,230", "c": "Dam,9000", "d": "Dam,20", "e": "Dam,"}
    captures = "".join(
        f"{tag},2023-06-01,Dam,200\n{tag},2023-07-01,{second}\n" for tag, second in rows.items()
    )
    study, intervals = fitted(f"tag,date,site,weight_g\n{captures}a,2023-07-01,Dam,231\n")
    assert intervals["status"].tolist() == ["ok", "same day", "moved", "impossible gain", "impossible loss"]
    assert (read_captures(study)["use"] == "skipped: no weight").sum() == 1


def test_the_means_and_the_differences_are_recovered(fitted):
    study, intervals = fitted(truth.captures(seed=0, fish=450))
    means = means_and_truth(study, intervals)
    assert means["p"].tolist() == pytest.approx(means["true_p"].tolist(), abs=0.015)
    overall = fit_groups(study, intervals).differences().query("compared == 'sites' and within == 'all'")
    # The marsh is missed in spring, and yet is no different from the creek arm.
    assert {(row.first, row.second) for row in overall.itertuples() if row.differs} == {
        ("Creek arm", "Dam"),
        ("Marsh", "Dam"),
    }


@pytest.mark.reports
def test_the_limits_cover_at_about_their_rate(fitted):
    means = pd.concat(means_and_truth(*fitted(truth.captures(seed))) for seed in range(50))
    covered = means["true_p"].between(means["lower"], means["upper"]).mean()
    assert 0.91 < covered < 0.99


def test_a_covariate_that_sets_p_is_found(fitted):
    captures = truth.captures(seed=0).query("site != 'Marsh'")
    study, intervals = fitted(
        captures.assign(cover=captures["site"].eq("Dam") * 1.0), covariates=["cover", "size"]
    )
    effects = fit_groups(study, intervals).effects().set_index("covariate")
    assert np.isnan(effects.loc["cover", "change_in_p"])  # the sites already say it
    assert effects.loc["size", "lower"] < 0 < effects.loc["size", "upper"]
    ponds = intervals.assign(covariate_cover=np.resize([0.0, 1.0], len(intervals)))
    raised = fit_groups(study, ponds.assign(p=ponds["p"] + 0.1 * ponds["covariate_cover"])).effects().iloc[0]
    assert raised["lower"] < 0.1 < raised["upper"]


def test_samples_of_untagged_fish_give_p_with_limits(fitted):
    summer = truth.captures(seed=1, fish=900).query("site == 'Dam' and '2023-06' < date < '2023-10'")
    (row,) = fitted(summer.drop(columns="tag"))[1].itertuples()
    assert row.lower < truth.SITE_P["Dam"] < row.upper
