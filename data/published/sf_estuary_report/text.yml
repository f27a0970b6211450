# The numbers in the report's text that its tables do not repeat.
comparisons:
  - quantity: r squared of p with growth
    source: Loboschefsky et al. report, Figure 7
    values: p_correlations.csv
    evidence: derived
    table: p_correlations
    column: r_squared
    tolerance: 0.1
    note: &noise >-
      Our temperatures are stand-ins. Growth and temperature are all that move these yearly means, so other
      temperatures change how much each explains.
  - quantity: r squared of one fish's consumption
    source: Loboschefsky et al. report, Figure 9
    values: individual_correlations.csv
    evidence: derived
    table: individual_correlations
    column: r_squared
    where: {across: yearly means}
    tolerance: 0.1
    note: *noise
  - quantity: r squared of the population's consumption with its number
    evidence: derived
    source: Loboschefsky et al. report, Figure 13
    published: 0.93
    table: population_correlations
    column: r_squared
    where: {cohort: all, of: all prey, against: number}
    tolerance: 0.1
  - quantity: range of one fish's consumption (kg)
    source: &text Loboschefsky et al. report, Results
    values: individual_ranges.csv
    evidence: derived
    table: individual_ranges
    scale: 0.001
    tolerance: 10%
    rounding: 0.005
    note: Our ages 1 and 2 eat less than the report's, as in Table A6; the cause is not settled.
  - quantity: years of that range
    source: *text
    values: individual_range_years.csv
    evidence: derived
    table: individual_ranges
    tolerance: 0
    note: Several years lie close together, so the stand-in temperatures change which comes first.
