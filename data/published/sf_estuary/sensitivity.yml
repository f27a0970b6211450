# Table 3 of Loboschefsky et al. (2012). Only adults have a sex, so a row for a sex covers ages 3 to 6.
comparisons:
  - quantity: mean change in prey fish eaten, when one input changes by 10% (%)
    source: Loboschefsky et al. 2012, Table 3
    values: table_3_means.csv
    table: sensitivity_by_year
    column: response_percent
    statistic: mean
    tolerance: 1.5
  - quantity: SD of the change in prey fish eaten, when one input changes by 10% (%)
    source: Loboschefsky et al. 2012, Table 3
    values: table_3_sds.csv
    table: sensitivity_by_year
    column: response_percent
    statistic: sd
    tolerance: 25%
    rounding: 0.05
    note: It is the scatter between years of a small response, which other temperatures and diets change.

errata:
  - source: Loboschefsky et al. 2012, Table 3
    what: >-
      The footnote defines the change as baseline minus changed. The printed values have the opposite sign:
      more food gives a positive change.
