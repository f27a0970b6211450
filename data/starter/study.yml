# A small study to start from. EVERY NUMBER IN data/ IS MADE UP: replace them with your own.
#
#   piscivore check study.yml    lists every problem in the inputs
#   piscivore run study.yml      writes reports/study/index.html
#
# Paths are relative to this file. Indent with spaces. Every setting and column is described in
# docs/study-file.md in the Piscivore repository.

format: 1
title: Example Lake

# Shown with the results. Replace this sentence with what you had to assume.
assumptions:
  - The inputs are made-up example numbers, not measurements from any lake.

temperature:
  # Any spacing will do, from a logger's hours to a visit a month. It must cover the stanzas' dates.
  readings: data/temperature.csv
  # For a file that is laid out differently, say how instead of retyping it:
  # readings:
  #   file: data/logger.xlsx
  #   sheet: "2024"
  #   columns: {date: Sampled, temperature_c: Surface temp}
  #   units: {temperature_c: F}
  #   date_order: mdy

prey:
  energy: data/prey_energy.csv    # J per g of wet weight, for every prey in the diet
  fish: [bluegill, gizzard shad]  # which prey are fish

predators:
  largemouth bass:                # your name for it; add other predators at this indentation
    species: largemouth bass      # its row of the species table; a wrong name lists the choices
    stanzas: data/stanzas.csv     # each cohort's first and last day, and its weight on both
    diet: data/diet.csv           # by wet weight, in percent or shares; interpolated between dates

    # Optional. Without it, the results are for one fish of each cohort.
    abundance:
      numbers: data/numbers.csv   # alive on the first day, and left on the last

area_ha: 400                      # optional: gives consumption per hectare
