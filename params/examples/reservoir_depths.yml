# MADE UP. Fortnightly profiles of a reservoir that stratifies in spring and loses its deep oxygen by late summer.
format: 1
title: "Reservoir depths: a made-up summer squeeze"
assumptions:
  - Every temperature and oxygen reading in this study is made up. None describes a real lake.

prey:
  energy_j_g: 4800

growth_potential:
  species: striped bass adult
  temperatures: ../../data/reservoir_depths/profiles.csv
  start_weight_g: 2000
  p: 0.5
  warming_c: 2
  min_oxygen_mg_l: 3
