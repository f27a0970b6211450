# Chapter 1 and Table A.1. The weekly hatch was tuned to Table 1.3, so that table and the split between ages that
# follows from it are calibrated. The totals over all ages are not: an even, untuned hatch moves them by under 2%.
comparisons:
  - quantity: acoustic biomass (kg/ha)
    evidence: input
    source: Cyterski 1999, Tables 1.1 and 1.2
    values: table_1_1.csv
    table: acoustic_biomass
    column: biomass_kg_ha
  - quantity: acoustic biomass before the surface correction (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    values: table_1_2_uncorrected.csv
    table: acoustic_biomass
  - quantity: mean acoustic biomass before the surface correction (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    published: 105
    not_computable: &uncorrected Table 1.1 already holds the correction, and the surveys without it were not printed.
  - quantity: standard error of acoustic biomass before the surface correction (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    published: 16.0
    not_computable: *uncorrected
  - quantity: mean acoustic biomass (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    published: 114
    table: acoustic_mean
    column: mean_kg_ha
  - quantity: standard error of acoustic biomass (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    published: 13.1
    table: acoustic_mean
    column: se_kg_ha
  - quantity: acoustic biomass by species (kg/ha)
    evidence: input
    source: Cyterski 1999, Table 1.2
    values: table_1_2_species.csv
    not_computable: The biomass of each transect, which the split needs, was not printed.
  - quantity: surface biomass over deeper biomass in 1997 (%)
    evidence: input
    source: Cyterski 1999, chapter 1
    published: 29.5
    table: acoustic_biomass
    column: surface_ratio
    where: {year: 1997}
    scale: 100
    note: The table has whole metres, so we put half of the layer from 1 to 2 m above 1.5 m.
  - quantity: mean correlation of the depth profiles of 1993-1995 with that of 1997
    evidence: input
    source: Cyterski 1999, chapter 1
    published: 0.97
    table: acoustic_likeness
    column: correlation
    where: {year: [1993, 1994, 1995], other_year: 1997}
    statistic: mean
    tolerance: 0.1
  - quantity: mean correlation of the depth profiles of 1993-1995 with that of 1998
    evidence: input
    source: Cyterski 1999, chapter 1
    published: 0.72
    table: acoustic_likeness
    column: correlation
    where: {year: [1993, 1994, 1995], other_year: 1998}
    statistic: mean
    tolerance: 0.1
  - quantity: cove biomass (kg/ha)
    source: Cyterski 1999, Table A.1
    values: table_a_1.csv
    evidence: input
    table: cove_biomass
    rounding: 0.05
    note: The printed standard errors divide the variance by n, not n - 1, which makes them 6.5% too small.
  - quantity: year class of prey
    source: Cyterski 1999, Table 1.3
    values: table_1_3.csv  # without the weights of ages 1 and more, which are inputs
    table: prey_life_table
    calibrated: true
    note: The weekly hatch was tuned to this table.
  - quantity: first season of prey
    source: Cyterski 1999, chapter 1
    values: first_season.csv
    evidence: derived
    calibrated: true
    note: &inherited It follows from the weekly hatch, which was tuned to Table 1.3.
  - quantity: age-0 alewife under 30 mm in August (% of their number)
    evidence: derived
    source: Cyterski 1999, chapter 1
    published: 52
    table: prey_too_small
    column: percent_of_number
    calibrated: true
    note: *inherited
  - quantity: age-0 alewife under 30 mm in August (% of their biomass)
    evidence: derived
    source: Cyterski 1999, chapter 1
    published: 2
    rounding: 0.5
    table: prey_too_small
    column: percent_of_biomass
    calibrated: true
    note: Our fish under 30 mm are 2% of the biomass of all ages, which may be what he meant.
  - quantity: surplus production of all ages (kg/ha)
    source: Cyterski 1999, abstract and chapter 1
    values: surplus_totals.csv
    table: prey_totals
    column: surplus_production_kg_ha
  - quantity: production over August biomass
    source: Cyterski 1999, chapter 1
    values: p_b_ratios.csv
    evidence: derived
    table: prey_totals
    column: p_b_ratio
    where: {level: mean}
    rounding: 0.05
  - quantity: production over August biomass of gizzard shad aged 7
    evidence: derived
    source: Cyterski 1999, chapter 1
    published: 0.46
    table: prey_supply
    column: p_b_ratio
    where: {prey: gizzard shad, age: 7}
    note: No weight is printed after the last August, so our oldest fish grow for only half of that age.
  - quantity: surplus production by age (kg/ha)
    source: Cyterski 1999, Summary
    values: surplus_by_age.csv
    evidence: derived
    table: prey_supply
    column: surplus_production_kg_ha
    rounding: 0.05
    calibrated: true
    note: >-
      It follows from the weekly hatch, which was tuned to Table 1.3. He does not say how the last ages are
      divided; we let all that are left die in the last one, which moves up to 0.7 kg/ha from the age before.
  - quantity: shares of the ages of prey
    source: Cyterski 1999, chapters 1 and 3
    values: prey_shares.csv
    evidence: derived
    table: prey_supply
    calibrated: true
    note: *inherited
  - quantity: larvae in the lowest and highest year (millions)
    source: Cyterski 1999, chapter 1
    values: larvae_low_high.csv
    evidence: derived
    table: prey_totals
    column: larvae
    scale: 0.000001
    calibrated: true
    note: *inherited
errata:
  - source: Cyterski 1999, Table 1.2
    what: The surface of 1995 is said to be 29.5% of the deeper biomass, as in 1993 and 1994. Table 1.1 makes it 16%.
  - source: Cyterski 1999, Table A.1
    what: The mean for alewife is printed as 2.9 kg/ha. Its row gives 2.5.
  - source: Cyterski 1999, Table A.1
    what: The standard errors divide the variance by n, not n - 1. For gizzard shad 18.5 should be 19.8 kg/ha.
