# The numbers in the text of Loboschefsky et al. (2012). Ranges get 10%, because our temperatures are stand-ins.
comparisons:
  - &coolest
    quantity: lowest yearly mean temperature (C)
    evidence: input
    source: &results Loboschefsky et al. 2012, Results
    published: 14
    table: temperature_fits
    column: mean_c
    statistic: min
    tolerance: 10%
    note: The authors' temperatures were never printed; ours come from other stations, most of all before 1975.
  - {<<: *coolest, quantity: highest yearly mean temperature (C), published: 18, statistic: max}

  - quantity: r of p with growth
    source: *results
    published: 0.53
    table: p_correlations
    column: r
    where: {group: subadult, against: growth_g_day}
    tolerance: 0.1
    note: The paper's growth of ages 1 and 2 does not follow from the printed weights, and our temperatures are stand-ins.
  - quantity: r of one fish's consumption with its weight
    source: *results
    published: 0.98
    table: individual_correlations
    column: r
    where: {group: adult, against: mean_weight_g, across: cohorts and years}
    tolerance: 0.1

  - quantity: range of one fish's consumption (kg)
    source: *results
    values: individual_ranges.csv
    table: individual_ranges
    scale: 0.001
    tolerance: 10%
    rounding: 0.005
    note: >-
      Cause unknown beyond the stand-in temperatures. No weight at age 2 is printed, so how the two years
      share the growth cannot be checked.
  - quantity: years of that range
    source: *results
    values: individual_range_years.csv
    evidence: derived
    table: individual_ranges
    tolerance: 0
    note: >-
      Several years lie close together, so the stand-in temperatures change which comes first. Ours also
      include age 1 in 1980 and age 2 in 2004, which the paper leaves out.

  - &adults
    quantity: range of the population's consumption (million kg)
    source: Loboschefsky et al. 2012, Results and Discussion
    values: adult_ranges.csv
    table: population_ranges
    scale: 1.0e-6
    tolerance: 8%
    note: The authors' temperatures were never printed, and ours are stand-ins.
  - <<: *adults
    values: subadult_ranges.csv
    tolerance: 10%
    note: &survival >-
      The paper's yearly survivals were never printed. With their means our numbers of ages 1 and 2 vary less,
      and in other years.
  - &years
    quantity: years of that range
    source: *results
    values: adult_range_years.csv
    evidence: derived
    table: population_ranges
    tolerance: 0
    note: The authors' temperatures were never printed, and ours are stand-ins.
  - {<<: *years, values: subadult_range_years.csv, note: *survival}
  - quantity: r of the population's consumption
    source: *results
    values: population_correlations.csv
    table: population_correlations
    column: r
    tolerance: 0.1
    note: *survival

  - quantity: survival of ages 1 and 2
    source: *results
    values: survival.csv
    not_computable: The yearly survivals and natural mortalities were never printed.
  - quantity: r squared of hatchery survival on X2
    source: Loboschefsky et al. 2012, Methods
    published: 0.93
    not_computable: The survivals of hatchery fish in 1981-1990 were never printed.
  - quantity: mean width of the confidence interval of adult consumption (million kg)
    source: *results
    published: 11
    not_computable: The confidence limits of abundance were never printed.
