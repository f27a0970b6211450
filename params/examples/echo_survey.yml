# MADE UP. It shows how raw counts and single targets from an echo sounder become a prey's supply.
format: 1
title: "Echo survey: made-up acoustics of smelt and shad"
assumptions:
  - Every number in this study is made up. None describes a real lake.

prey_supply:
  acoustics:
    layers: ../../data/echo_survey/layers.csv  # the river transect lacks the surface
    surface_m: 2
    targets:
      echoes: ../../data/echo_survey/echoes.csv
      length_weight: {a: 1.0e-5, b: 3}
      longest: [{length_mm: 250}]
    species_shares: ../../data/echo_survey/shares.csv
  populations:
    smelt:
      standing_stock: {date: 1 Aug, survey: acoustics}
      hatch: {first: 1 May, length_mm: 5, weekly: [1, 2, 1]}
      growth: [{mm_per_day: 0.5, until: 1 Nov}]
      mortality: [{per_day: 0.03}]
      length_weight: [{a: 1.0e-5, b: 3}]
      older:
        - {age: 1, weight_g: 20, survival: 0.4}
        - {age: 2, weight_g: 30, survival: 0.3}
