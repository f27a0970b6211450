# Striped bass of the San Francisco Estuary, by the method of Loboschefsky et al. (2012).
# "The report" is its earlier edition, which prints the data. data/README.md describes each file.
format: 1
title: San Francisco Estuary striped bass
source: Loboschefsky et al. 2012, San Francisco Estuary and Watershed Science 10(1)

assumptions:
  - >-
    The authors' temperatures were never printed. Ours are monthly means of public monitoring records
    (Interagency Ecological Program) from the same part of the estuary, so the comparison cannot be exact.
  - >-
    The report's columns for males and females look swapped, since the 2012 paper finds females the larger.
    They are swapped back in the weights and the numbers, which decides whose gonad equation applies.
  - Age in days counts from a birthday on 1 May, as in the report; the 2012 paper names none.
  - >-
    Numbers hold all year and include adults at sea, so the totals are upper bounds on what is eaten
    within the estuary. Fish older than age 6 are left out.

year_starts: 1 April       # 2012, Water Temperature
energy_to_weight: ratio    # 2012, equation 7

temperature:
  readings: ../data/sf_estuary/monthly_temperature.csv
  method: cosine           # 2012, equation 1

prey:
  energy: ../data/sf_estuary/prey_energy_2012.csv    # 2012, Table 2
  fish: [fish]
  indices: ../data/sf_estuary/prey_indices.csv       # the report, Table A10

predators:
  striped bass:
    species: striped bass adult    # 2012, Table 1, after Hartman and Brandt (1995)
    stages:
      - {to_age: 1, species: striped bass age 1}
      - {from_age: 2, to_age: 2, species: striped bass age 2}
    groups:
      subadult: {to_age: 2}
      adult: {from_age: 3}

    weight_at_age:
      means: ../data/sf_estuary/weight_at_age.csv    # the report, Tables A1, A2 and A4
    length_weight: {a: 6.6e-6, b: 3.12}              # 2012, equation 2; fork length
    swap_sexes: true                                 # assumption; see above

    diet: ../data/sf_estuary/diet_2012.csv           # 2012, Table 2

    body_energy:                   # 2012, equations 3 and 4, and Table 1
      birthday: 1 May              # assumption; see above
      by_age:
        - {from_age_days: 365, level_j_g: 5659.5, per_year_j_g: 123}
        - {from_age_days: 691, level_j_g: 6860, sin_j_g: 928, cos_j_g: -402}
        - {from_age_days: 1217, level_j_g: 7681, sin_j_g: 193, cos_j_g: -220}

    spawning:                      # 2012, equation 6 and Table 1
      - {date: 30 April, from_age: 4, sex: male, share: 0.056, offset_g: -13.08}
      - {date: 30 April, from_age: 4, sex: female, share: 0.111, offset_g: -72.04}

    abundance:
      numbers: ../data/sf_estuary/abundance.csv      # the report, Table A3
      back_calculate:              # 2012, Results: the means of the yearly survivals
        - {age: 1, from_age: 3, survival: 0.101}
        - {age: 2, from_age: 3, survival: 0.499}
      assumption: >-
        Ages 1 and 2 are back-calculated from age 3 with the paper's mean survivals (0.101 and 0.499),
        because its yearly survivals were never printed. Their numbers rise and fall only with age 3.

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
    bias in weights: {input: weight, cv: 0.05, assumption: Weights come from lengths by one equation.}
    each weight: {input: weight, cv: 0.03, drawn: yearly, assumption: Sample sizes were not printed.}
    bias in temperature: {input: temperature, sd: 1, assumption: The fish need not live at the stations.}
    yearly temperature: {input: temperature, sd: 0.5, drawn: yearly, assumption: Monthly means only.}
    bias in diet: {input: diet, cv: 0.2, assumption: A few diet studies stand for 36 years.}
    yearly diet: {input: diet, cv: 0.2, drawn: yearly, assumption: One diet stands for a decade.}
    prey energy: {input: prey_energy, cv: 0.1, assumption: One value stands for many species.}
    predator energy: {input: body_energy, cv: 0.1, assumption: Not measured in this water.}
    bias in abundance: {input: abundance, cv: 0.1, assumption: All years rest on one tagging method.}
    yearly abundance:
      input: abundance
      cv: 0.155
      drawn: yearly
      source: >-
        Loboschefsky et al. 2012, Results. The adults' 95% limits of abundance put almost 11 million kg between
        the limits of a mean consumption of 17.9 million. This CV is calibrated to that width; the yearly limits were only drawn.
    survival from age 1:
      {input: survival, to_age: 1, cv: 0.376, drawn: yearly, source: "Loboschefsky et al. 2012, Results: 0.101, SD 0.038"}
    survival from age 2:
      {input: survival, from_age: 2, cv: 0.431, drawn: yearly, source: "Loboschefsky et al. 2012, Results: 0.499, SD 0.215"}

published:
  - ../data/published/sf_estuary/text.yml
  - ../data/published/sf_estuary/sensitivity.yml
