# MADE UP. tests/tagged/simulated_fish.py grows these fish at a known p: in summer 0.40 in the creek arm and the
# marsh and 0.32 at the dam, 0.08 more in spring and 0.05 less in autumn. It adds a few of the usual slips.
format: 1
title: "Tagged bass: a made-up reservoir"
assumptions:
  - Every number in this study is made up. None describes a real water.

prey:
  energy_j_g: 4200

tagged:
  species: largemouth bass
  captures: ../../data/tagged_bass/captures.csv  # rows without a tag are samples of untagged fish
  temperatures: ../../data/tagged_bass/temperatures.csv  # a column for each site
  weighing_error_percent: 2
  covariates: [size]
