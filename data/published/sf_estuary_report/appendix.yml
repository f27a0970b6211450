# The result tables of the report's appendix. Single cohorts get 10%, because our temperatures are stand-ins.
comparisons:
  - quantity: number in a year without a survey
    source: Loboschefsky et al. report, Table A3
    values: table_a3_filled_years.csv
    evidence: input
    table: abundance
    column: number
    tolerance: 0.1%
    rounding: 10
  - quantity: growth from age 1 to age 3 (g)
    source: Loboschefsky et al. report, Table A4
    values: table_a4_subadults.csv
    evidence: input
    table: growth
    column: growth_g
    where: {age: 1}
    tolerance: 5%
    note: >-
      This column does not follow from the weights of Table A2, and the report does not say how it was made.
      We grow age 1 to the mean of both sexes at age 3.

  - quantity: p of ages 1 and 2
    source: Loboschefsky et al. report, Table A5
    values: table_a5_subadults.csv
    evidence: derived
    table: p_values
    column: p
    tolerance: 10%
    note: &subadults >-
      Cause not settled. The report's energy density doubles at 611 days of age. Making the fish pay for that
      rise (energy_to_weight: conserving) closes most of the gap at age 2 but little at age 1, and the report
      prints no weight at age 2 to check the path.
  - quantity: p of adults
    source: Loboschefsky et al. report, Table A5
    values: table_a5_adults.csv
    evidence: derived
    table: p_values
    column: p
    tolerance: 10%
    note: &adults >-
      The authors' temperatures were never printed, and ours are stand-ins. In 1994-2001 the report also
      copies a p to some cohorts that we fit. For 1969-79 we took the 2012 paper's prey energy because it gives
      these results, so those years are calibrated.

  - &one_fish
    quantity: all prey eaten by one fish (kg)
    source: Loboschefsky et al. report, Table A6
    values: table_a6_adults.csv
    table: individual_consumption
    column: consumption_g
    scale: 0.001
    tolerance: 10%
    rounding: 0.005
    note: *adults
  - {<<: *one_fish, values: table_a6_age_1.csv, note: *subadults}
  - {<<: *one_fish, values: table_a6_age_2.csv, note: *subadults}

  - &prey_fish
    <<: *one_fish
    quantity: prey fish eaten by one fish (kg)
    source: Loboschefsky et al. report, Table A7
    values: table_a7_adults.csv
    evidence: derived
    where: {prey: fish}
  - <<: *prey_fish
    values: table_a7_age_1.csv
    note: "Erratum: the table multiplies age 1 by its share of mysids (0.959, 0.585), not its share of fish."
  - {<<: *prey_fish, values: table_a7_age_2.csv, note: *subadults}

  - &population
    quantity: all prey eaten by a cohort (million kg)
    source: Loboschefsky et al. report, Table A8
    values: table_a8_cohorts.csv
    evidence: derived
    table: population_consumption
    column: consumption_kg
    scale: 1.0e-6
    tolerance: 10%
    rounding: 0.005
    note: *adults
  - <<: *population
    quantity: all prey eaten by adults (million kg)
    values: table_a8_totals.csv
    evidence: derived
    table: population_totals
    where: {of: all prey}
  - <<: *population
    quantity: prey fish eaten by a cohort (million kg)
    source: Loboschefsky et al. report, Table A9
    values: table_a9_cohorts.csv
    evidence: derived
    where: {prey: fish}
  - <<: *population
    quantity: prey fish eaten by adults (million kg)
    source: Loboschefsky et al. report, Table A9
    values: table_a9_totals.csv
    evidence: derived
    table: population_totals
    where: {of: prey fish}

errata:
  - source: Loboschefsky et al. report, Table A7
    what: >-
      Age 1 is multiplied by its share of mysids (0.959, 0.585) instead of its share of fish (0.024, 0.123),
      and two diet periods start a year early (1979, 1989). The report's text gives the right range.
  - source: Loboschefsky et al. report, Table 1
    what: >-
      The diet for the first years averages about 5,290 J/g, but the results need about 4,800 J/g, the value that
      the 2012 paper prints.
  - source: Loboschefsky et al. report, Tables A1-A9
    what: The columns for males and females look swapped, since the 2012 paper finds females the larger.
