import numpy as np
import pytest
from scipy.special import ndtr

from piscivore.model.intervals import sobol_indices, sobol_normals


def indices_of(function, inputs, samples=20_000, seed=0):
    return sobol_indices(inputs, function(sobol_normals(inputs, samples, seed)), seed)


def ishigami(normals):
    x = np.pi * (2 * ndtr(normals.T) - 1)
    return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])


def test_recovers_the_analytic_indices_of_the_ishigami_function():
    # Closed form, for a = 7 and b = 0.1.
    alone = np.array([(1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0])
    together = 8 * 0.01 * np.pi**8 / 225 * np.array([1, 0, 1])
    variance = alone.sum() + together[0]
    found = indices_of(ishigami, {"x1": 1, "x2": 1, "x3": 1}, samples=40_000)
    for column, expected in (("first_order", alone / variance), ("total", (alone + together) / variance)):
        assert found[column].to_numpy() == pytest.approx(expected, abs=0.02)
        assert ((found[f"{column}_lower"] < expected) & (expected < found[f"{column}_upper"])).all()


def test_limits_of_few_samples_cover_the_truth_among_many_inputs():
    # Closed form: a weighted sum, whose first-order indices are the shares of the squared weights.
    weights = np.linspace(0.2, 2, 40)
    found = indices_of(lambda z: z @ weights, {f"x{one}": 1 for one in range(40)}, samples=256)
    expected = weights**2 / (weights**2).sum()
    assert ((found["first_order_lower"] < expected) & (expected < found["first_order_upper"])).mean() > 0.85


def test_an_input_of_several_variates_gets_their_joint_share():
    # Closed form: variances 4, and 1 + 1 + 4.
    found = indices_of(lambda z: z @ [2, 1, 1, 2], {"one": 1, "three": 3})
    assert found["input"].tolist() == ["one", "three"]
    assert found["total"].to_numpy() == pytest.approx([0.4, 0.6], abs=0.02)


@pytest.mark.parametrize("variates", [1, 3])
def test_a_lone_input_has_all_the_variance(variates):
    found = indices_of(lambda z: z.sum(axis=1), {"only": variates})
    assert found[["first_order", "total"]].to_numpy() == pytest.approx(1, abs=0.03)


def test_samples_with_a_failed_run_are_left_out_and_counted():
    inputs = {"a": 1, "b": 1}
    results = sobol_normals(inputs, 20_000, 1) @ [1, 2]
    results[[0, 1, 9]] = np.nan
    found = sobol_indices(inputs, results, 1)
    assert found["samples"].tolist() == [19_998, 19_998]
    assert found["total"].to_numpy() == pytest.approx([0.2, 0.8], abs=0.02)


def test_a_result_that_never_varies_has_no_indices():
    assert indices_of(lambda z: np.full(len(z), 5.0), {"a": 1, "b": 1}, 16)["total"].isna().all()


def test_a_seed_of_zero_repeats_the_limits_too():
    first, second = (indices_of(ishigami, {"a": 1, "b": 2}, 64, seed=0) for _ in range(2))
    assert first.equals(second)
