# Chapter 4. The text leaves open the order of steps within a year. Of the orders that it allows we kept the one
# closest to his medians and variants, so all that depends on it is calibrated. Today's rate does not, nor does the
# best rate for legal fish.
comparisons:
  - quantity: state of the lake today
    source: Cyterski 1999, Table 4.1
    values: table_4_1.csv
    evidence: input
    table: stocking_relations
    column: value
    where: {case: today}
    calibrated: true
    note: These are sums of inputs, or follow from constants that he chose to give them.
  - quantity: mortality in the stocking model
    source: Cyterski 1999, chapter 4
    values: stocking_relations.csv
    evidence: input
    table: stocking_relations
    column: value
    calibrated: true
    note: He chose the constants to give these values. For adult prey under more predators they miss by about a point.
  - quantity: best of the five stocking rates
    source: Cyterski 1999, chapter 4
    values: stocking_peaks.csv
    evidence: derived
    table: stocking_best_rates
    column: stocked
    tolerance: 0
    note: &order The order of steps within a year was chosen to match his results.
  - quantity: median legal fish
    source: Cyterski 1999, chapter 4
    values: stocking_legal.csv
    table: stocking
    column: legal_fish
    tolerance: 10%
    calibrated: true
    note: *order
  - quantity: mean legal fish if length at age is fixed
    source: Cyterski 1999, chapter 4
    values: stocking_fixed_length.csv
    table: stocking_variants
    column: mean
    where: {model: fixed length, measure: legal_fish}
    tolerance: 10%
    calibrated: true
    note: *order
  - quantity: median citation fish
    source: Cyterski 1999, chapter 4
    values: stocking_citation.csv
    table: stocking
    column: citation_fish
    tolerance: 10%
    calibrated: true
    note: &citation >-
      His printed numbers, weights and spread give 240 citation fish today, not 290, and he does not say how he
      counted them. The gap carries over to the other rates. The order of steps in a year was chosen to match him.
  - quantity: citation fish exceeded in one year of ten
    source: Cyterski 1999, chapter 4
    values: stocking_citation_upper.csv
    evidence: derived
    table: stocking_variants
    column: p90
    where: {model: default, measure: citation_fish}
    tolerance: 10%
    calibrated: true
    note: *citation
  - quantity: citation fish in year 8 at 50,000 stocked
    source: Cyterski 1999, chapter 4
    published: 320
    table: stocking_by_year
    column: median
    where: {stocked: 50000, year: 8, measure: citation_fish}
    tolerance: 10%
    calibrated: true
    note: *order
  - quantity: weight at age (% of today's)  # he gives 20-30% lighter for the two highest rates
    source: Cyterski 1999, chapter 4
    values: stocking_weights.csv
    table: stocking
    column: weight_ratio
    scale: 100
    tolerance: 10%
    calibrated: true
    note: He gives only a range, 70-80%, and at one rate ours is just over it. The order of steps was chosen to match him.
  - quantity: overlap of two stocking rates (%)
    source: Cyterski 1999, chapter 4
    values: stocking_overlap.csv
    evidence: derived
    table: stocking_overlap
    column: overlap_percent
    tolerance: 10
    calibrated: true
    note: >-
      These distributions are narrow, so a shift of a few percent in one changes its overlap by tens of points.
      His bins were not printed, and the order of steps within a year was chosen to match his medians.
  - quantity: chance of more than so many fish (%)
    source: Cyterski 1999, chapter 4
    values: stocking_chances.csv
    evidence: derived
    table: stocking_chances
    column: chance_percent
    tolerance: 10
    calibrated: true
    note: >-
      We count about 5% fewer legal fish and 10-20% fewer citation fish, and his levels lie near the medians. The
      order of steps within a year was chosen to match him.
