from piscivore.present.figures.style import BLUE, GREY, prey_colors
from piscivore.study.loading import load_study


def test_every_prey_of_a_study_has_a_colour_of_its_own(pytestconfig):
    lake = load_study(pytestconfig.rootpath / "params" / "smith_mountain_lake.yml")
    palette = prey_colors(lake)
    eaten = {prey for predator in lake.predators.values() for prey in predator.diet.read()["prey"]}
    assert eaten | {prey for other in lake.other_predators.values() for prey in other.diet} <= set(palette)
    assert len(set(palette.values()) - {GREY}) == len(palette)
    assert palette[lake.prey_fish[0]] == BLUE
