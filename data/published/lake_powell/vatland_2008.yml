# Results of Vatland, Budy and Thiede (2008). Tolerances are 10% wherever the stand-in diet enters.
comparisons:
  - quantity: weight at the end of the season (g)
    source: Vatland et al. 2008, Table 6
    values: table_6_end_weights.csv
    evidence: input
    table: p_values
    column: end_weight_g
    tolerance: 0
    rounding: 0.05
    calibrated: true
    note: p is fitted to this weight.
  - quantity: growth is above that of the neighbouring years (1 = yes)
    source: Vatland et al. 2008, Results and Figure 4
    values: growth_peaks.csv
    evidence: input
    table: stage_growth
    column: peak
    tolerance: 0
  - quantity: chi-square between the weighed diet and the index from occurrence (printed as under 0.01)
    evidence: input
    source: Vatland et al. 2008, Methods and Table 5
    published: 0
    table: diet_agreement
    column: chi_square
    tolerance: 0.01
  - quantity: shad eaten by one subadult, as a share of that by one adult (%)
    evidence: derived
    source: Vatland et al. 2008, Results
    published: 61
    table: main_prey_by_cohort
    column: percent_of_highest
    where: {cohort: subadult}
    tolerance: 10%
    note: >-
      The stand-in diet gives both stages 78% shad. In the paper's yearly diets, which were never printed,
      subadults eat more zooplankton than adults, and turn from shad in some years.
  - quantity: ceiling of a subadult's daily shad consumption, against our mean of all years (g/day)
    source: Vatland et al. 2008, Results and Figure 6
    published: 10.0382
    table: main_prey_by_cohort
    column: mean_g_day
    where: {cohort: subadult}
    tolerance: 10%
  - quantity: ceiling of an adult's daily shad consumption, against our mean of all years (g/day)
    source: Vatland et al. 2008, Results and Figure 6
    published: 14.8444
    table: main_prey_by_cohort
    column: mean_g_day
    where: {cohort: adult}
    tolerance: 10%
    note: >-
      A ceiling is reached only when shad abound, while our mean takes in the lean years too, all on the 2004
      diet. The ceiling lies within the range of our years; refitting it needs the unprinted shad index.
  - quantity: shad eaten by one adult is above that of the neighbouring years (1 = yes)
    source: Vatland et al. 2008, Results and Figure 5
    values: adult_consumption_peaks.csv
    table: main_prey_intake
    column: peak
    where: {cohort: adult}
    tolerance: 0

  - quantity: half-saturation of the subadults' functional response (kg of shad)
    source: Vatland et al. 2008, Results
    published: 1475.8
    not_computable: &shad_and_diets The yearly shad biomass and the yearly diets appear only in Figures 3 and 5.
  - quantity: half-saturation of the adults' functional response (kg of shad)
    source: Vatland et al. 2008, Results
    published: 1284.3
    not_computable: *shad_and_diets
  - quantity: a type II response fits better than type I
    source: Vatland et al. 2008, Results
    not_computable: *shad_and_diets
  - quantity: shad biomass above which consumption levels off (kg)
    source: Vatland et al. 2008, Results
    published: 10000
    not_computable: *shad_and_diets
  - quantity: adjusted r squared of condition on shad biomass
    source: Vatland et al. 2008, Results and Figure 6
    published: 0.53
    not_computable: &shad The yearly shad index appears only in Figures 2 and 5, and the trawl catches nowhere.
  - quantity: shad abundance peaks in 1991, 1996 and 2003, 5 to 7 years apart
    source: Vatland et al. 2008, Results and Figure 2
    not_computable: *shad
  - quantity: population consumption by age 0 and adults follows shad biomass by 0 to 1 years
    source: Vatland et al. 2008, Results and Figure 5
    not_computable: &shad_and_bass The yearly shad index and striped bass abundance appear only in Figures 2 and 5.
  - quantity: striped bass abundance peaks 1 to 2 years after a surplus of shad
    source: Vatland et al. 2008, Discussion
    not_computable: *shad_and_bass
  - quantity: striped bass abundance peaks in 1988, 1991, 1996, 1999 and 2003
    source: Vatland et al. 2008, Results and Figure 2
    not_computable: &bass The yearly abundance of each stage appears only in Figure 2, and the gill-net catches nowhere.
  - quantity: shad eaten by all subadults in a high year (million kg; 18.4 kg/ha)
    source: Vatland et al. 2008, Results and Figure 5
    published: 1.2
    not_computable: *bass
  - quantity: shad eaten by all subadults in a low year (million kg; 4.6 kg/ha)
    source: Vatland et al. 2008, Results and Figure 5
    published: 0.3
    not_computable: *bass
  - quantity: subadults' share of the shad eaten by the population (%)
    source: Vatland et al. 2008, Results
    published: 72
    not_computable: >-
      The yearly abundance of each stage appears only in Figure 2. Our share mostly echoes the assumed 71% of
      subadults, so it is no check.
  - quantity: subadults' share of the population (%)
    evidence: input
    source: Vatland et al. 2008, Results
    published: 71
    not_computable: &shares The gill-net catches were never printed. We take this share as an input.
  - quantity: adults' share of the population (%)
    evidence: input
    source: Vatland et al. 2008, Results
    published: 19
    not_computable: *shares
  - quantity: slope of acoustic density on gill-net catch
    source: Vatland et al. 2008, Methods
    published: 0.0281
    not_computable: &acoustics The acoustic densities and the gill-net catches by site were never printed.
  - quantity: intercept of acoustic density on gill-net catch
    source: Vatland et al. 2008, Methods
    published: -0.00002
    not_computable: *acoustics
  - quantity: r squared of acoustic density on gill-net catch
    source: Vatland et al. 2008, Methods
    published: 0.66
    not_computable: *acoustics
  - quantity: autumn diets by year
    source: Vatland et al. 2008, Figure 3
    not_computable: The stomach records were never printed.
  - quantity: weight of each prey per occurrence, and the index of diet from it
    source: Vatland et al. 2008, Tables 4 and 5
    not_computable: The stomach records were never printed.
  - quantity: yearly length-weight fits, and the day on which age 0 reaches 100 mm
    evidence: input
    source: Vatland et al. 2008, Tables 1 and 3
    not_computable: The lengths, weights and ages of single fish were never printed. We take both tables as inputs.
  - quantity: occupied temperatures
    evidence: input
    source: Vatland et al. 2008, Table 7
    not_computable: The temperature and oxygen profiles are unpublished. We take the table as an input.

errata:
  - source: Vatland et al. 2008, Results
    what: The functional response is printed as y = ax/b + x. The curve described is y = ax / (b + x).
  - source: Vatland et al. 2008, Methods and Table 4
    what: The shad in a stomach weigh 5.1 g in the text and 5.33 g in the table. No result here uses either.
  - source: Vatland et al. 2008, Table 7
    what: >-
      Two means for age 0 lie outside their own ranges: 18.9 °C in 1997 (19-19.8) and 18.7 °C in 2000 (18-18.5).
      We use the means as printed.
  - source: Vatland et al. 2008, Methods and Table 7
    what: The subadults' optimum is 18 °C in the text, yet they occupy 18.5 °C when nothing limits them. We use the table.
  - source: Vatland et al. 2008, Methods
    what: The equation for shad at 10-20 m is printed with the subscript 0-20 m. The text around it means 10-20 m.
