"""One set of rules warns every question of the same slips. The limits are those of docs/files.md."""

import warnings

import pytest
import yaml

from piscivore.run.app.one_fish import OneFish
from piscivore.study.loading import load_study
from piscivore.study.one_fish import fit_fish

QUESTIONS = ["predators", "tagged", "growth_potential", "fit_fish"]


@pytest.fixture
def warnings_of(tmp_path):
    """Returns all the warnings, as one text, that a question gives about one made-up bass."""

    def of_fit_fish(species, prey_j_g, body_j_g, start_g, end_g, water_c):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            # As one of many, a fish that cannot be fitted raises no error.
            fit_fish(
                species,
                temperature_c=[water_c] * 92,
                start_weight_g=[start_g],
                end_weight_g=[end_g],
                prey_energy_j_g=prey_j_g,
                predator_energy_j_g=body_j_g,
            )
        return "\n".join(str(warning.message) for warning in caught)

    def ask(
        question, species="largemouth bass", prey_j_g=4800, body_j_g=4200, weights_g=(500, 600), water_c=20
    ):
        start_g, end_g = weights_g
        if question == "fit_fish":
            return of_fit_fish(species, prey_j_g, body_j_g, start_g, end_g, water_c)
        days = [f"2023-{month:02}-01,{water_c}\n" for month in range(5, 9)]
        files = {
            "water.csv": "date,temperature_c\n" + "".join(days),
            "captures.csv": f"tag,date,weight_g\nA,2023-05-01,{start_g}\nA,2023-08-01,{end_g}\n",
            "stanzas.csv": "cohort,start_date,end_date,start_weight_g,end_weight_g\n"
            f"adult,2023-05-01,2023-07-31,{start_g},{end_g}\n",
        }
        fish = {"species": species, "body_energy": {"constant_j_g": body_j_g}}
        sections = {
            "predators": {"bass": fish | {"stanzas": "stanzas.csv"}},
            "tagged": fish | {"captures": "captures.csv"},
            "growth_potential": fish | {"start_weight_g": start_g, "p": [0.5]},
        }
        study = {"format": 1, "temperature": {"readings": "water.csv"}, "prey": {"energy_j_g": prey_j_g}}
        files["study.yml"] = yaml.safe_dump(study | {question: sections[question]})
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return "\n".join(map(str, load_study(tmp_path / "study.yml").warnings))

    return ask


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_sound_fish_gets_no_warning(warnings_of, question):
    assert warnings_of(question) == ""


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize(
    ("slip", "expected"),
    [
        ({"prey_j_g": 22_000}, "22,000 J/g, looks like that of a gram of dry weight"),
        ({"prey_j_g": 1100}, "1,100 J/g, looks like calories"),
        ({"prey_j_g": 200}, "200 J/g, is very low"),
        ({"prey_j_g": 4.5}, "4.5 J/g, looks like kilojoules"),
        ({"body_j_g": 19_000}, "19,000 J/g, looks like that of a gram of dry weight"),
        ({"body_j_g": 4.2}, "4.2 J/g, looks like kilojoules"),
        ({"species": "striped bass age 0", "weights_g": (3000, 3100)}, "are for young fish"),
    ],
)
def test_every_question_warns_of_a_slip(warnings_of, question, slip, expected):
    assert expected in warnings_of(question, **slip)


@pytest.mark.parametrize("question", ["predators", "tagged", "fit_fish"])
def test_every_fitted_fish_is_judged_by_its_growth_and_its_water(warnings_of, question):
    assert "lose 50% of their weight, from 600 to 300 g" in warnings_of(question, weights_g=(600, 300))
    # The largemouth bass's CTM is 37 C (Rice et al. 1983).
    assert "stops feeding at 37 C" in warnings_of(question, water_c=38)


def test_the_app_gives_each_warning_once_and_keeps_them_when_no_p_fits():
    form = OneFish()
    form.species.choice.value = "largemouth bass"
    assert "Warning" not in form.answer.value
    form.inputs["prey_j_g"].value = "22,000"
    assert form.answer.value.count("dry weight") == 1
    form.inputs["prey_j_g"].value = "1100"
    assert form.answer.value.count("p is above 1") == form.answer.value.count("like calories") == 1
    form.inputs["prey_j_g"].value = "100"
    assert "No p up to" in form.answer.value
    assert "is very low" in form.answer.value
