# Chapter 3. A share read off a graph gets 10 points, or half of itself if that is less.
comparisons:
- quantity: share of prey within the gape (%)
  source: Cyterski 1999, Tables 3.1-3.4
  values: tables_3_1_to_3_4.csv
  table: swallowed_shares
  column: gape_share
  scale: 100
  tolerance: 10
  note: He read each share of prey within the gape off a graph, for a whole year. We compute it day by day,
    weighted by that day's surplus production.
- quantity: surplus production under 40 mm (kg/ha)
  source: Cyterski 1999, chapter 3
  values: too_short.csv
  table: availability
  column: too_short_kg_ha
  where: {predator: striped bass, cohort: age 10}
  tolerance: 10%
  rounding: 0.05
  note: It depends on the weekly hatch, for which a curve stands in. We find 6.6 kg/ha of alewife under 40
    mm where he takes off 4, though two other figures of his imply about 7 (see the errata).
- quantity: surplus production of shad over 160 mm (kg/ha)
  source: Cyterski 1999, Tables 3.6-3.9
  published: 60
  table: availability
  column: too_long_kg_ha
  where: {predator: striped bass, cohort: age 10, prey: gizzard shad}
  tolerance: 10%
- quantity: surplus production beyond the gape (kg/ha)
  source: Cyterski 1999, Tables 3.6-3.9
  values: tables_3_6_to_3_9_gape.csv
  evidence: derived
  table: availability
  column: beyond_gape_kg_ha
  tolerance: 15%
  rounding: 0.5
  note: He read each share of prey within the gape off a graph, for a whole year. We compute it day by day,
    weighted by that day's surplus production.
- quantity: surplus production in other habitat (kg/ha)
  source: Cyterski 1999, Tables 3.6-3.9
  values: tables_3_6_to_3_9_apart.csv
  evidence: derived
  table: availability
  column: apart_kg_ha
  tolerance: 15%
  rounding: 0.5
  note: It is taken from what the gape leaves. He read each share of prey within the gape off a graph, for
    a whole year. We compute it day by day, weighted by that day's surplus production.
- quantity: surplus production available to a cohort (kg/ha)
  source: Cyterski 1999, Tables 3.6-3.9
  values: tables_3_6_to_3_9_available.csv
  table: availability
  column: available_kg_ha
  tolerance: 15%
  rounding: 0.5
  note: Young cohorts depend on the gape. He read each share of prey within the gape off a graph, for a whole
    year. We compute it day by day, weighted by that day's surplus production.
- quantity: demand of a cohort (kg/ha)
  source: Cyterski 1999, Tables 3.6-3.9
  values: tables_3_6_to_3_9_demand.csv
  evidence: derived
  table: availability
  column: demand_kg_ha
  rounding: 0.05
  note: >-
    It follows Table 2.16, and is printed to 0.1 kg/ha. His 0.0 for alewife at age 0 is 0.13 in that table. The
    respiration of largemouth bass was chosen because it gives his totals.
- quantity: available supply over demand
  source: Cyterski 1999, chapter 3
  values: supply_to_demand.csv
  evidence: derived
  table: supply_and_demand
  column: supply_to_demand
  tolerance: 15%
  note: >-
    The respiration of largemouth bass was chosen because it gives his totals.
- quantity: eaten by other predators (kg/ha)
  source: Cyterski 1999, chapter 3
  values: eaten_by_others.csv
  evidence: derived
  table: supply_and_demand
  column: others_kg_ha
  rounding: 0.5
- quantity: supply left after other predators (kg/ha)
  source: Cyterski 1999, chapter 3
  values: left_by_others.csv
  evidence: derived
  table: supply_and_demand
  column: left_kg_ha
  tolerance: 15%
  rounding: 0.5
  note: We find 6.6 kg/ha of alewife under 40 mm where he takes off 4, though two other figures of his imply
    about 7 (see the errata). That is a quarter of what is left for largemouth bass.
- quantity: margin of supply over demand (%)
  source: Cyterski 1999, chapter 3
  values: margins.csv
  evidence: derived
  table: supply_and_demand
  column: margin_percent
  tolerance: 25%
  rounding: 0.5
  note: 'A margin is the small gap between all prey of the right size and all demand, over one predator''s
    demand. That gap is 8 kg/ha of shad in his rounded figures and 6.3 in ours. For alewife it is 2 in his
    and none in ours: we find 6.6 kg/ha of alewife under 40 mm where he takes off 4, though two other figures
    of his imply about 7 (see the errata).'
- quantity: ecotrophic coefficient of alewife
  evidence: derived
  source: Cyterski 1999, chapter 3
  published: 0.93
  table: prey_use
  column: ecotrophic_coefficient
  where: {prey: alewife}
- quantity: surplus production of a size that is taken (kg/ha)
  evidence: derived
  source: Cyterski 1999, chapter 3
  published: 154
  table: all_prey_use
  column: right_size_kg_ha
- quantity: share of that which is eaten (%)
  evidence: derived
  source: Cyterski 1999, abstract
  published: 94
  table: all_prey_use
  column: eaten_percent
- quantity: demand if striped bass ate 50% more (kg/ha)
  source: Cyterski 1999, chapter 4
  values: more_demand.csv
  evidence: derived
  table: more_demand
  column: needed_kg_ha
  where: {predator: striped bass}
- quantity: larvae needed for that (millions)
  source: Cyterski 1999, chapter 4
  values: larvae_needed.csv
  evidence: derived
  table: more_demand
  column: larvae_needed
  where: {predator: striped bass}
  scale: 1.0e-06
  tolerance: 10%
- quantity: more prey needed for that (%)
  source: Cyterski 1999, chapter 4
  values: more_prey.csv
  evidence: derived
  table: more_demand
  column: more_prey_percent
  where: {predator: striped bass}
- quantity: temperature and oxygen by depth
  evidence: input
  source: Cyterski 1999, Table 3.5
  not_computable: These are field readings. They enter here only as the dates on which striped bass keep to
    deep water.
errata:
- source: Cyterski 1999, chapter 3, the gape equations
  what: The text says that both coefficients for alewife are 1.25 times those for shad. That of the square
    is 1.25 squared times (0.022, not 0.0175). We use the printed equation.
- source: Cyterski 1999, chapter 3 and Tables 3.6 and 3.8
  what: Alewife under 40 mm are put at 4 kg/ha. But the text gives 24 kg/ha for age-0 alewife over 40 mm, of
    about 31 in all, and chapter 4 needs 38% more larvae to supply 91 kg/ha, which makes the present supply
    66 of 73. Both imply about 7, which would use up the margin for alewife. His 4 is what we find under 30 mm
    (4.15 kg/ha), the smallest fish that his acoustics detect, and with that limit our margins for alewife are near
    his. We keep the 40 mm that he states.
