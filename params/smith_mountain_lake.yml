# Predator demand, prey supply and stocking in Smith Mountain Lake. Tables and chapters are Cyterski's (1999).
format: 1
title: Smith Mountain Lake
source: Cyterski 1999, PhD dissertation, Virginia Tech
area_ha: 8340  # at full pool
energy_to_weight: ratio  # as in Fish Bioenergetics 3, which he used
assumptions:
  - One typical year stands for the 1990s, and every year class lives the same life.
  - >-
    The physiological parameters are those of Hartman and Brandt (1995) and Rice et al. (1983). Cyterski's own table
    of them was not available. The striped bass's best temperatures for feeding are the ones that his text gives: 25 °C
    at age 0, 22 °C at ages 1 and 2, and 20 °C after that.
  - >-
    Catfish, crappie and the other lesser predators have an assumed ration, and most have diets borrowed from other
    lakes.
  - A third of largemouth bass larvae are assumed to live until August. They eat no alewife or shad.

temperature:
  # Chapter 2, after Sutton (1997).
  curve: {mean_c: 15.94, cos_c: -9.07, sin_c: -6.10, radians_per_day: 0.0172}
  # Table 2.3: the curve every 30 days, capped at each age's preference, which is what he gave his model.
  # Remove this line to use the capped curve itself; adult striped bass then eat 3% more in spring.
  occupied: ../data/smith_mountain_lake/occupied_temperature.csv

prey:
  energy: ../data/smith_mountain_lake/prey_energy.csv  # Table 2.4
  fish: [alewife, gizzard shad, other fish]
  weights: ../data/smith_mountain_lake/prey_weights.csv  # chapter 2, "Results"

predators:
  striped bass:
    species: striped bass adult
    year_starts: 15-Mar
    # The warmest water that each age stays in is from Table 2.3, and he says that it is also his optimum, CTO.
    # CTM may not lie below CTO, so at age 0 it is put just above.
    stages:
      - {to_age: 0, species: striped bass age 0, max_temperature_c: 25, overrides: {CTO: 25, CTM: 25.1}}
      - {from_age: 1, to_age: 1, species: striped bass age 1, max_temperature_c: 22, overrides: {CTO: 22}}
      - {from_age: 2, to_age: 2, species: striped bass age 2, max_temperature_c: 22, overrides: {CTO: 22}}
      - {from_age: 3, max_temperature_c: 20, overrides: {CTO: 20}}
    stanzas: ../data/smith_mountain_lake/striped_bass_stanzas.csv  # Table A.4
    diet: ../data/smith_mountain_lake/striped_bass_diet.csv  # Table 2.9
    body_energy:
      table: ../data/smith_mountain_lake/striped_bass_energy.csv  # Table 2.5; or write `from_diet: true`
    abundance:
      numbers: ../data/smith_mountain_lake/striped_bass_numbers.csv  # Table A.4
      survival: ../data/smith_mountain_lake/striped_bass_survival.csv  # Table 2.6
    length_weight: {a: 0.000064, b: 2.712}  # chapter 2, "Growth", as is the curve
    size_at_age:
      birthday: 21-Apr  # as the ages in Table A.4 imply; the text says 1 May
      lengths: ../data/smith_mountain_lake/striped_bass_lengths.csv  # Table 2.10
      curve: {l_infinity_mm: 1200, k_per_year: 0.19, t0_years: -0.25}
      seasons:
        - {date: 15-Mar, years: -0.16}  # printed as -0.03, which is K times this
        - {date: 1-Jun, years: -0.1}
        - {date: 15-Oct, years: -0.15}
        - {date: 15-Dec, years: 0.09}

  largemouth bass:
    # This row gives Cyterski's totals. For new work use the alternative, which has the corrected respiration.
    species: largemouth bass 1999
    alternative_species: largemouth bass
    year_starts: 1-Apr
    stanzas: ../data/smith_mountain_lake/largemouth_bass_stanzas.csv  # Table A.3
    diet: ../data/smith_mountain_lake/largemouth_bass_diet.csv  # Table 2.8
    body_energy:
      table: ../data/smith_mountain_lake/largemouth_bass_energy.csv  # Table 2.5
    abundance:
      numbers: ../data/smith_mountain_lake/largemouth_bass_numbers.csv  # Table A.3
      survival: ../data/smith_mountain_lake/largemouth_bass_survival.csv  # chapter 2, "Population Abundance"
    coves:  # chapter 2; the densities were never printed, so the numbers above are used
      date: 15-Aug
      littoral_share: 0.25
      open_water_factors: {0: 0.1, 1: 0.75, 2: 0.8, 3: 1.0}
    length_weight: {a: 0.0000017, b: 3.356}  # chapter 2, "Growth", as is the curve
    size_at_age:
      birthday: 15-Jun
      lengths: ../data/smith_mountain_lake/largemouth_bass_lengths.csv  # Table 2.10
      curve: {l_infinity_mm: 660, k_per_year: 0.22, t0_years: -0.45}
      seasons:
        - {date: 15-Apr, years: -0.27}
        - {date: 1-Nov, years: 0.22}

other_predators:  # Table 2.7
  catfish:
    biomass_kg_ha: 27.9
    coves: {littoral_share: 0.25, open_water_factor: 1}
    yearly_ration: 3.5
    diet: {alewife: 0.05, gizzard shad: 0.25, other: 0.70}
  crappie:
    biomass_kg_ha: 10.0
    coves: {littoral_share: 0.25, open_water_factor: 2}
    yearly_ration: 3.5
    diet: {alewife: 0.10, gizzard shad: 0.15, other: 0.75}
  smallmouth bass:
    biomass_kg_ha: 0.5
    coves: {littoral_share: 0.25, open_water_factor: 2}
    yearly_ration: 3.5
    diet: {alewife: 0.39, gizzard shad: 0.33, other: 0.28}
  walleye:
    biomass_kg_ha: 0.2  # in the whole lake; that in coves is printed as 0.0
    yearly_ration: 3.5
    diet: {alewife: 0.60, gizzard shad: 0.23, other: 0.17}
  muskellunge:
    eats_share_of: {largemouth bass: 0.01}  # none was caught in a cove
    diet: {alewife: 0.20, gizzard shad: 0.40, other: 0.40}

availability:  # chapter 3
  prey:  # the lengths found in stomachs
    alewife: {shortest_mm: 40, longest_mm: 160}
    gizzard shad: {shortest_mm: 40, longest_mm: 160}
  predators:
    striped bass:
      gape:  # after Manooch (1973)
        alewife: {slope: 0.6}
        gizzard shad: {slope: 0.5}
      apart:
        # In summer older bass keep to deep, cool water, below the shad and the young alewife.
        - {from_age: 1, prey: alewife, prey_ages: [0], start: 15-Jun, end: 14-Sep}
        - {from_age: 1, prey: gizzard shad, start: 15-Jun, end: 14-Sep}
        # Small fingerlings stay in the coves when the young alewife leave.
        - {cohort: age 0 small, prey: alewife, prey_ages: [0], start: 15-Sep, end: 30-Nov}
    largemouth bass:
      gape:  # after Jenkins and Morais (1978)
        alewife: {intercept: 1.1, slope: 0.213, quadratic: 0.022, unit: in}
        gizzard shad: {intercept: 1.1, slope: 0.17, quadratic: 0.014, unit: in}
      apart:
        # Alewife come inshore only as adults, to spawn.
        - {prey: alewife, prey_ages: [0], start: 1-Jan, end: 31-Dec}
        - {prey: alewife, start: 26-Aug, end: 24-May}
  # Tables 3.1-3.4, which were read off graphs. Write `morphology: swallowed_shares` to use them.
  swallowed_shares: ../data/smith_mountain_lake/swallowed_shares.csv
  morphology: gape
  more_demand: 0.5  # stocking rose by half in 1998

published:
  - ../data/published/smith_mountain_lake/demand.yml
  - ../data/published/smith_mountain_lake/availability.yml
  - ../data/published/smith_mountain_lake/prey_supply.yml
  - ../data/published/smith_mountain_lake/stocking.yml

prey_supply:
  acoustics:
    # Table 1.1. It already holds the surface, and its split by transect was never printed.
    layers: ../data/smith_mountain_lake/acoustic_biomass.csv
  coves: ../data/smith_mountain_lake/cove_biomass.csv  # Table A.1
  populations:  # chapter 1, "Age-0 Dynamics", after Tisa (1988), unless noted
    alewife:
      # Table 1.2. The sounder missed fish under 30 mm.
      standing_stock: {date: 25-Aug, mean_kg_ha: 37, low_kg_ha: 28, high_kg_ha: 52, se_kg_ha: 4.5, smallest_mm: 30}
      hatch:
        first: 1-Jun
        length_mm: 5
        curve: {weeks: 12, peak_week: 5.58, sd_weeks: 3.23}  # calibrated to Table 1.3
      growth:
        - {mm_per_day: 0.84, until: 31-Aug}
        - {mm_per_day: 0.3, until: 30-Nov}
      mortality:
        - {from_mm: 0, per_day: 0.071}
        - {from_mm: 30, per_day: 0.02}
        - {from_mm: 60, per_day: 0.01}
      length_weight:
        - {from_mm: 0, a: 0.0000001893, b: 3.91}
        - {from_mm: 20, a: 0.00000002775, b: 4.64}
        - {from_mm: 32, a: 0.00001177, b: 2.91}
      older:  # weights from Table 1.3; 20% survive a year, and age 1 has nine months of that
        - {age: 1, weight_g: 11.7, survival: 0.299}
        - {age: 2, weight_g: 18.6, survival: 0.2}
        - {age: 3, weight_g: 25.3, survival: 0.2}
      quartile_spread: 0.2  # chapter 3, "Morphological Availability"
    gizzard shad:
      standing_stock: {date: 25-Aug, survey: coves}
      hatch:
        first: 1-May
        length_mm: 5
        curve: {weeks: 12, peak_week: 7.12, sd_weeks: 2.65}  # calibrated to Table 1.3
      growth:
        - {mm_per_day: 1.33, until: 1-Sep}
        - {mm_per_day: 0.2, until: 30-Nov}
      mortality:
        - {from_mm: 0, per_day: 0.127}
        - {from_mm: 17, per_day: 0.083}
        - {from_mm: 30, per_day: 0.02}
        - {from_mm: 60, per_day: 0.01}
      length_weight:
        - {from_mm: 0, a: 0.0000001696, b: 3.98}
        - {from_mm: 20, a: 0.0000003216, b: 3.9}
        - {from_mm: 50, a: 0.0000085464, b: 3.01}
      older:  # weights from Table 1.3; 30% survive a year, and age 1 has nine months of that
        - {age: 1, weight_g: 36.8, survival: 0.405}
        - {age: 2, weight_g: 72.1, survival: 0.3}
        - {age: 3, weight_g: 124.8, survival: 0.3}
        - {age: 4, weight_g: 177.9, survival: 0.3}
        - {age: 5, weight_g: 244.3, survival: 0.3}
        - {age: 6, weight_g: 325.5, survival: 0.3}
        - {age: 7, weight_g: 388.5, survival: 0.3}
      quartile_spread: 0.2  # chapter 3, "Morphological Availability"

# Chapter 4: Table 4.1, whose symbols are given, and "Simulation Specifics". The author chose the constants
# so that the model holds today's state; the shapes of the curves are his assumptions.
stocking:
  current_rate: 300000
  rates: [50000, 150000, 300000, 450000, 600000]
  years: 10
  from_year: 5
  to_year: 8
  replicates: 500  # the paper ran 100
  predator:
    name: striped bass
    ages:
      - {age: 1, number: 96065, weight_g: 630, survival: 0.5}
      - {age: 2, number: 48033, weight_g: 1490, survival: 0.5}
      - {age: 3, number: 24016, weight_g: 2590, survival: 0.37}
      - {age: 4, number: 8886, weight_g: 3800, survival: 0.37}
      - {age: 5, number: 3288, weight_g: 5040, survival: 0.37}
      - {age: 6, number: 1216, weight_g: 6230, survival: 0.37}
      - {age: 7, number: 450, weight_g: 7340, survival: 0.37}
      - {age: 8, number: 167, weight_g: 8350, survival: 0.37}
      - {age: 9, number: 62, weight_g: 9240, survival: 0.37}
      - {age: 10, number: 23, weight_g: 10030, survival: 0.37}
    length_weight: {a: 0.000064, b: 2.712}  # chapter 2, "Growth"
    first_year_mortality: {starved: 0.97, sated: 0.40, larvae_per_predator: 5850}  # M1, M1 - M2, M3
    weight_ratio: {starved: 0.6, sated: 1.3, prey_per_predator: 125}  # P1, P1 + P2, P3
    legal: {length_mm: 508, cv: 0.15}
    citation: {weight_g: 9075, cv: 0.25}
  prey:
    name: alewife
    recruitment: {productivity: 5.48, spawners: 150000000, log_sd: 0.13}  # SR1, SR2, the SD of alpha
    ages:
      - age: 0
        number: 37300000
        base_mortality: 0.89806  # M4
        to_stocked: {most: 0.04, per_predator: 0.0000126}  # M5, M6
        to_older: {most: 0.055, per_predator: 0.0000156}  # M7, M8
      # M9 to M11 for age 1, then M12 to M14
      - {age: 1, number: 11200000, base_mortality: 0.55, to_older: {most: 0.45, per_predator: 0.0000065}}
      - {age: 2, number: 2200000, base_mortality: 0.65, to_older: {most: 0.35, per_predator: 0.0000077}}
      - {age: 3, number: 445000, base_mortality: 0.65, to_older: {most: 0.35, per_predator: 0.0000077}}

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
    size of striped bass:
      input: weight
      predator: striped bass
      cv: 0.06
      source: Cyterski 1999, Table 2.10. The SE of length at age averages 2.2%, and weight goes as length to the 2.7.
    size of largemouth bass:
      input: weight
      predator: largemouth bass
      cv: 0.064
      source: Cyterski 1999, Table 2.10. The SE of length at age averages 1.9%, and weight goes as length to the 3.4.
    each age's weight: {input: weight, cv: 0.02, drawn: yearly, assumption: The weights lie on a fitted curve.}
    temperature: {input: temperature, sd: 1, assumption: One curve stands for all years and depths.}
    diet: {input: diet, cv: 0.3, assumption: The diets were printed without errors.}
    prey energy: {input: prey_energy, cv: 0.1, assumption: Printed without errors.}
    predator energy: {input: body_energy, cv: 0.1, assumption: Not measured in this lake.}
    abundance: {input: abundance, cv: 0.25, assumption: "Worked out from stocking and from coves, without limits."}
    mortality: {input: mortality, cv: 0.2, assumption: The survivals were printed without errors.}
    other predators: {input: other_predators, cv: 0.5, assumption: Their rations and most diets are borrowed.}
    # The prey's standing stocks take the standard errors of their surveys, from prey_supply.
