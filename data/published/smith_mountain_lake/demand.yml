# Chapter 2 and Tables A.2-A.4. Table 2.2 (the samples) and Tables 2.4 and 2.6 (from other studies) hold no
# results, and the consumption in Table 2.20 repeats Table 2.19.
comparisons:
- quantity: temperature occupied, from the capped curve (C)
  source: Cyterski 1999, Table 2.3
  values: table_2_3.csv
  evidence: input
  table: typical_year
  column: capped_curve_c
  statistic: mean
  rounding: 0.05
- quantity: energy density of the predator, from its diet (cal/g)
  source: Cyterski 1999, Table 2.5
  values: table_2_5.csv
  evidence: input
  table: typical_year
  column: diet_energy_j_g
  statistic: mean
  scale: 0.239006
- quantity: weight at the end of a season, from the growth curve (g)
  source: Cyterski 1999, Tables A.3-A.4
  values: table_a3_a4_weights.csv
  evidence: input
  table: size_at_age
  column: curve_weight_g
  where: {curve: given}
  calibrated: true
  note: >-
    We read the misprinted curve in the way that gives these weights (see the errata).
- quantity: all prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.11
  values: table_2_11_totals.csv
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
  calibrated: true
  note: >-
    In the torpid season his ages 1 and 6-8 agree with ours and his other adults are 13% higher, which breaks
    his own series (see the errata). At age 0 we get 30-40% more; the cause is unknown. The respiration of
    largemouth bass was chosen because it gives his totals.
- quantity: one prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.11
  values: table_2_11_by_prey.csv
  evidence: derived
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
  calibrated: true
  note: >-
    It follows the total of the same age and season, which differs in the torpid season and at age 0. Diets are
    printed to 0.01, which moves a minor prey by more than 5%. The respiration of largemouth bass was chosen
    because it gives his totals.
- quantity: all prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.12
  values: table_2_12_totals.csv
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
- quantity: one prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.12
  values: table_2_12_by_prey.csv
  evidence: derived
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
  calibrated: true
  note: >-
    We date the June diet 15 July, as Table 2.5 does, in part because it fits these. Diets are printed to 0.01,
    which moves a minor prey by more than 5%.
- quantity: all prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.13
  values: table_2_13_totals.csv
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
  note: Small age-0 fish lose a quarter of their weight in winter; we find that they eat 15% less than he does,
    for an unknown reason.
- quantity: one prey eaten by one fish (g)
  source: Cyterski 1999, Table 2.13
  values: table_2_13_by_prey.csv
  evidence: derived
  table: individual_consumption
  column: consumption_g
  rounding: 0.05
  note: Diets are printed to 0.01, which moves a minor prey by more than 5%.
    Small age-0 fish follow their winter total.
- quantity: eaten by one fish in a year, with a p for each season (g)
  source: Cyterski 1999, Table A.2
  values: table_a2_seasonal_p.csv
  evidence: derived
  table: seasons_or_year
  column: one_p_a_season_g
  note: >-
    We get 30-40% more for age-0 largemouth bass; the cause is unknown. The respiration of largemouth bass was
    chosen because it gives his totals.
- quantity: eaten by one fish in a year, with one p (g)
  source: Cyterski 1999, Table A.2
  values: table_a2_yearly_p.csv
  table: seasons_or_year
  column: one_p_a_year_g
  note: >-
    He does not give the first and last day of his single period; we join the seasons as they are dated. We get
    30-40% more for age-0 largemouth bass; the cause is unknown. The respiration of largemouth bass was chosen
    because it gives his totals.
- quantity: consumption with one p a year, above that with one a season (%)
  evidence: derived
  source: Cyterski 1999, chapter 2
  published: 5
  table: seasons_or_year
  column: difference_percent
  statistic: median
  rounding: 0.5
  note: We find about 3% more for striped bass and almost none for largemouth bass. He does not give the first
    and last day of his single period.
- quantity: p
  source: Cyterski 1999, chapter 2
  values: p_values.csv
  evidence: derived
  table: p_values
  column: p
  rounding: 0.005
  note: >-
    We get 30-40% more for age-0 largemouth bass; the cause is unknown. The respiration of largemouth bass was
    chosen because it gives his totals.
- quantity: conversion efficiency in a season (%)
  source: Cyterski 1999, chapter 2
  values: seasonal_efficiency.csv
  evidence: derived
  table: individual_totals
  column: conversion_efficiency
  scale: 100
  rounding: 0.5
  note: >-
    We get 30-40% more for age-0 largemouth bass; the cause is unknown. Small striped bass differ by under one
    point. The respiration of largemouth bass was chosen because it gives his totals.
- quantity: conversion efficiency in a year (%)
  source: Cyterski 1999, chapter 2
  values: yearly_efficiency.csv
  evidence: derived
  table: yearly_efficiency
  column: conversion_efficiency
  scale: 100
  rounding: 0.5
  note: >-
    We get 30-40% more for age-0 largemouth bass; the cause is unknown. At age 1 his own weights and consumption
    give 26% and 20%, not the 28% and 21% of the text. The respiration of largemouth bass was chosen because it
    gives his totals.
- quantity: conversion efficiency of the population (%)
  source: Cyterski 1999, chapter 2
  values: population_efficiency.csv
  evidence: derived
  table: population_efficiency
  column: conversion_efficiency
  scale: 100
  rounding: 0.5
  note: >-
    He does not say on which date he took the numbers that weigh each age; we take each age's first day. We get
    30-40% more consumption for age-0 largemouth bass. Their respiration was chosen because it gives his totals.
- quantity: eaten by largemouth bass before mid-August of their first year, at the least (kg/ha)
  source: Cyterski 1999, chapter 2
  published: 0.5
  evidence: derived
  table: first_period_by_survival
  column: consumption_kg_ha
  where: {predator: largemouth bass, survival: 1}
  tolerance: 25%
  calibrated: true
  note: >-
    He gives it as one half, and not the survival behind it. We take the least possible, at which none die. Our age-0
    fish also eat 30-40% more than his.
- quantity: eaten by largemouth bass before mid-August of their first year, at the most (kg/ha)
  source: Cyterski 1999, chapter 2
  published: 4
  evidence: derived
  not_computable: The survival behind it. The table first_period_by_survival gives a range.
- quantity: density in the whole lake, as a share of that in coves (%)
  source: Cyterski 1999, chapter 2
  values: cove_expansion.csv
  evidence: input
  table: cove_expansion
  column: whole_lake_factor
  scale: 100
  rounding: 0.5
- quantity: fish alive, carried from the recruits by survival
  source: Cyterski 1999, Table 2.14
  values: table_2_14.csv
  evidence: input
  table: numbers_from_recruits
  column: carried_number
  rounding: 0.5
  note: Table 2.6 has half of the large fingerlings survive and his numbers have 48%; these counts are also
    rounded to whole fish.
- quantity: fish alive, carried from the recruits by survival
  source: Cyterski 1999, Table 2.15
  values: table_2_15.csv
  evidence: input
  table: numbers_from_recruits
  column: carried_number
  rounding: 0.5
  note: We use his stated survival of 8% in the first year; his numbers imply 7.1%. Every later age inherits
    the gap. Consumption starts each season from his numbers instead.
- quantity: all prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.16
  values: table_2_16_totals.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
  calibrated: true
  note: >-
    It follows one fish's consumption (Table 2.11), and at ages 0 and 1 the survival too. We use his stated
    survival of 8% in the first year; his numbers imply 7.1%. The respiration of largemouth bass was chosen
    because it gives his totals.
- quantity: one prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.16
  values: table_2_16_by_prey.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
  calibrated: true
  note: >-
    It follows one fish's consumption (Table 2.11), and at ages 0 and 1 the survival too. Shad in the growth
    season is just over 5% high at every age. Diets are printed to 0.01, which moves a minor prey by more than
    5%. The respiration of largemouth bass was chosen because it gives his totals.
- quantity: all prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.17
  values: table_2_17_totals.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
- quantity: one prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.17
  values: table_2_17_by_prey.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
  calibrated: true
  note: >-
    We date the June diet 15 July, as Table 2.5 does, in part because it fits these. Diets are printed to 0.01,
    which moves a minor prey by more than 5%.
- quantity: all prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.18
  values: table_2_18_totals.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
  note: His age 4 in fall is 5% below what his own numbers and Table 2.13 give. Small age-0 fish die faster
    in his Table A.4 than in Table 2.6, which we use within a season.
- quantity: one prey eaten by a cohort (kg)
  source: Cyterski 1999, Table 2.18
  values: table_2_18_by_prey.csv
  evidence: derived
  table: population_consumption
  column: consumption_kg
  rounding: 0.5
  note: Diets are printed to 0.01, which moves a minor prey by more than 5%.
    Age 4 in fall, and small age-0 fish in winter, follow
    their totals.
- quantity: eaten in a year (kg/ha)
  source: Cyterski 1999, Table 2.19
  values: table_2_19.csv
  evidence: derived
  table: lake_demand
  column: demand_kg_ha
  rounding: 0.05
  note: >-
    Our age-0 largemouth bass eat more, and we count their first two months, which he leaves out. The biomass of
    walleye is printed with one digit. The respiration of largemouth bass was chosen because it gives his
    totals.
- quantity: eaten by all predators in a year (kg/ha)
  source: Cyterski 1999, Table 2.19
  values: table_2_19_totals.csv
  evidence: derived
  table: lake_demand
  column: demand_kg_ha
  rounding: 0.5
- quantity: biomass in the whole lake (kg/ha)
  source: Cyterski 1999, Table 2.7
  values: table_2_7.csv
  evidence: input
  table: predator_totals
  column: biomass_kg_ha
  rounding: 0.05
- quantity: mean biomass (kg/ha)
  source: Cyterski 1999, Table 2.20
  values: table_2_20.csv
  evidence: input
  table: predator_totals
  column: biomass_kg_ha
  rounding: 0.05
  note: Ours is the mean over every day of the year; he does not say over which dates he averaged. His text
    also gives 18 and 16.
- quantity: prey eaten in a year by one fish (number)
  source: Cyterski 1999, chapter 2
  values: prey_numbers_one_fish.csv
  evidence: derived
  table: prey_numbers
  column: number_per_fish
  rounding: 0.5
  note: >-
    His counts for largemouth bass do not follow from his statement that a tenth of the alewife, by weight, are
    of age 0. We use that tenth for every age. The respiration of largemouth bass was chosen because it gives
    his totals.
- quantity: prey eaten in a year by the population (millions)
  source: Cyterski 1999, chapter 2
  values: prey_numbers_population.csv
  evidence: derived
  table: prey_numbers
  column: number
  scale: 1.0e-06
  note: >-
    His counts for largemouth bass do not follow from his statement that a tenth of the alewife, by weight, are
    of age 0. We use that tenth for every age. The respiration of largemouth bass was chosen because it gives
    his totals.
- quantity: parameter of the growth curve
  source: Cyterski 1999, chapter 2
  values: growth_curves.csv
  evidence: input
  not_computable: The lengths of old fish, which he took from two other studies. Notebook 02 fits the printed
    ones.
- quantity: exponent of weight on length
  source: Cyterski 1999, chapter 2
  values: length_weight.csv
  evidence: input
  not_computable: The lengths and weights of single fish. The fits are inputs here.
- quantity: mean length at age (mm)
  source: Cyterski 1999, Table 2.10
  values: table_2_10.csv
  evidence: input
  not_computable: The lengths of single fish. The means are inputs here.
- quantity: diet of largemouth bass
  evidence: input
  source: Cyterski 1999, Table 2.8
  not_computable: The stomach contents. The table is an input here.
- quantity: diet of striped bass
  evidence: input
  source: Cyterski 1999, Table 2.9
  not_computable: The stomach contents. The table is an input here.
errata:
- source: Cyterski 1999, Table 2.7
  what: The column headed B/C holds consumption over biomass, as the text and Table 2.19 show.
- source: Cyterski 1999, chapter 2, the seasonal growth equation
  what: S belongs inside the bracket that K multiplies, and for striped bass in March it is -0.16; the printed
    -0.03 is K times that. Only then does the curve give the weights of Tables A.3-A.4.
- source: Cyterski 1999, Figure 2.4
  what: The caption counts the age of striped bass from 1 May, but the ages there and in Table A.4 count from
    about 21 April.
- source: Cyterski 1999, Table 2.9
  what: The diets of older striped bass headed mid-June are those of 15 July in Table 2.5. The first diet of
    small age-0 fish, headed mid-July, is that of 15 June there. We follow Table 2.5.
- source: Cyterski 1999, Table 2.14
  what: The column headed 15 June holds, from age 1 on, the numbers that Table A.4 gives for 1 June.
- source: Cyterski 1999, Table 2.11
  what: Torpid-season consumption is 511.4 g at age 5 and 511.7 g at age 6, then jumps from 633.5 g at age
    8 to 795.1 g at age 9, while weight rises smoothly. Ages 6-8 seem to have been run with other inputs than
    the rest.
- source: Cyterski 1999, Tables 2.6 and A.3-A.4
  what: 'The numbers do not quite follow the stated survival: 48% of large and 43% of small striped bass fingerlings
    are left where Table 2.6 has 50% and 40%, and 7.1% of largemouth bass live through their first year where
    the text has 8%.'
