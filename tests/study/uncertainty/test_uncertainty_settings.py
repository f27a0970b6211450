import pytest

from piscivore.files.problems import InputError
from uncertainty_examples import only


@pytest.mark.parametrize(
    ("error", "message"),
    [
        ({"input": "temprature", "sd": 1}, "Did you mean 'temperature'"),
        ({"input": "ra"}, "Give cv or sd"),
        ({"input": "ra", "cv": 0.1, "sd": 0.1}, "Give cv or sd"),
        ({"input": "ra", "cv": 15}, "Write 15% as 0.15"),
        ({"input": "temperature", "cv": 0.1}, "Give sd"),
        ({"input": "weight", "sd": 100}, "Give cv"),
        ({"input": "ra", "cv": 0.1, "assumption": ""}, "Give one of source, assumption"),
        ({"input": "ra", "cv": 0.1, "prey": "shad"}, "does not differ by prey"),
        ({"input": "prey_supply", "cv": 0.1, "drawn": "yearly"}, "one figure for the lake"),
        ({"input": "diet", "cv": 0.1, "prey": "shod"}, "Did you mean 'shad'"),
        ({"input": "ra", "cv": 0.1, "predator": "bas"}, "Did you mean 'bass'"),
        ({"input": "ra", "cv": 0.1, "cohort": "juvenile"}, "applies to no cohort"),
        ({"input": "act", "cv": 0.1}, "Name `activity` instead"),
        ({"input": "fg", "cv": 0.1}, "do not use FG"),
    ],
)
def test_a_slip_in_an_error_is_named_with_its_fix(small_lake, error, message):
    with pytest.raises(InputError, match=f"study.yml.*uncertainty.errors.mine.*{message}"):
        small_lake(uncertainty=only(mine=error))


def test_an_sd_that_can_flip_a_parameter_gets_a_warning(small_lake):
    (warning,) = small_lake(uncertainty=only(ra={"sd": 0.1})).warnings
    assert "RA (0.0028) changes its sign" in warning.what
