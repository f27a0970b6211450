"""The checks that look across a study's tables and settings."""

from piscivore.study.food_web.checks import check_food_web
from piscivore.study.growth_potential.inputs import check_growth_potential
from piscivore.study.idle_settings import check_idle_settings
from piscivore.study.predators.checks import check_predators
from piscivore.study.predators.coves import check_coves
from piscivore.study.predators.prey_numbers import check_prey_weights
from piscivore.study.predators.size_at_age import check_size_at_age
from piscivore.study.published import check_published
from piscivore.study.stocking import check_stocking
from piscivore.study.supply.checks import check_availability, check_other_predators, check_prey_supply
from piscivore.study.survey_checks import check_surveys
from piscivore.study.tagged.checks import check_tagged
from piscivore.study.uncertainty import check_uncertainty

CHECKS = (
    check_predators,
    check_size_at_age,
    check_coves,
    check_prey_weights,
    check_other_predators,
    check_prey_supply,
    check_availability,
    check_stocking,
    check_food_web,
    check_tagged,
    check_growth_potential,
    check_surveys,
    check_uncertainty,
    check_published,
    check_idle_settings,
)
