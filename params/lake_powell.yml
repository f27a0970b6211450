# Striped bass and threadfin shad in Lake Powell, May to November of 1985-2003.
# Every table and page cited here is in Vatland et al. (2008), unless another source is named.
format: 1
title: "Lake Powell: striped bass and threadfin shad, 1985-2003"
source: Vatland, Budy and Thiede 2008, Transactions of the American Fisheries Society 137:262-277
assumptions:
  - >-
    Age 0, subadults and adults take the age-1, age-2 and adult parameters of Hartman and Brandt (1995), whose
    optima (19, 18 and 15 °C) are the ones that the paper names. All have 6,488 J/g, the value in those rows.
  - >-
    Each stage lives all season at its mean temperature of that year (Table 7); the daily values were never printed.

year_starts: 15-May # day 1 of Table 1; day 185 is 15 November
area_ha: 65300 # 653 km2 (Methods)
energy_to_weight: ratio # as in the paper's program, Fish Bioenergetics 3

temperature:
  occupied: {file: ../data/lake_powell/thermal_history.csv, source: "Vatland et al. 2008, Table 7"}

prey:
  energy: {file: ../data/lake_powell/prey_energy.csv, source: "Vatland et al. 2008, Table 2"}
  fish: [threadfin shad, other fish]

predators:
  striped bass:
    species: striped bass adult
    stages:
      - {cohort: age 0, species: striped bass age 1}
      - {cohort: subadult, species: striped bass age 2}
    groups: {age 0: {cohort: age 0}, subadult: {cohort: subadult}, adult: {cohort: adult}}
    stanzas: {file: ../data/lake_powell/stanzas.csv, source: "Vatland et al. 2008, Tables 1 and 6"}
    diet: {file: ../data/lake_powell/diet_2004.csv, source: "Vatland et al. 2008, Table 5"}
    diet_assumption: >-
      The yearly diets were published only as a figure, so the diet of 2004 (78% threadfin shad) stands in for
      every stage, season and year. Consumption here follows growth and temperature alone: it overstates the
      shad eaten in years when shad were scarce, and by age 0, which eats much zooplankton.
    abundance:
      numbers: {file: ../data/lake_powell/assumed_numbers.csv, source: assumed}
      assumption: >-
        The yearly abundances were published only as a figure, so every year has an assumed 1,000,000 fish, in the
        paper's mean shares (71% subadult, 19% adult, and so 10% age 0). Read the totals as consumption per
        million fish, not as the lake's. Each stage's share of them mostly echoes this input.
    surveys:
      length_weight: {file: ../data/lake_powell/length_weight.csv, source: "Vatland et al. 2008, Table 3"}
      diet_check: {file: ../data/lake_powell/diet_2004.csv, source: "Vatland et al. 2008, Table 5"}

# The shad index was published only as a figure too, so the paper's curves are drawn and not refitted.
prey_surveys:
  prey: threadfin shad
  published_responses:
    file: ../data/published/lake_powell/functional_responses.csv
    source: Vatland et al. 2008, Results

published: [../data/published/lake_powell/vatland_2008.yml]

uncertainty:
  defaults: false  # every error is listed here
  errors:
    maximum consumption: {input: ca, cv: 0.1, assumption: &laboratory "A laboratory value, printed without its error."}
    resting metabolism: {input: ra, cv: 0.1, assumption: *laboratory}
    metabolism and weight: {input: rb, cv: 0.03, assumption: *laboratory}
    metabolism and temperature: {input: rq, cv: 0.05, assumption: *laboratory}
    digestion: {input: sda, cv: 0.1, assumption: *laboratory}
    egestion: {input: fa, cv: 0.1, assumption: *laboratory}
    excretion: {input: ua, cv: 0.1, assumption: *laboratory}
    activity: {input: activity, cv: 0.15, assumption: Not measured in this water.}
    bias in weights: {input: weight, cv: 0.05, assumption: The gill nets may select by size.}
    each weight: {input: weight, cv: 0.05, drawn: yearly, assumption: Table 6 prints no errors.}
    bias in temperature: {input: temperature, sd: 1, assumption: The fish are taken to find their best water.}
    yearly temperature: {input: temperature, sd: 0.5, drawn: yearly, assumption: Table 7 prints no errors.}
    bias in diet: {input: diet, cv: 0.3, assumption: The diet of 2004 stands for every stage.}
    yearly diet: {input: diet, cv: 0.6, drawn: yearly, assumption: It also stands for years with few shad.}
    prey energy: {input: prey_energy, cv: 0.1, assumption: Table 2 prints no errors.}
    predator energy: {input: body_energy, cv: 0.1, assumption: Not measured in this lake.}
    # Abundance has no error: the totals are for a million fish, not for the lake.
