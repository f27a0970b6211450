# How well could an adult striped bass have grown in each year of the estuary's record, and in warmer water?
extends: ../sf_estuary.yml
title: "San Francisco Estuary: growth potential of striped bass"
source: Temperatures from public monitoring records (Interagency Ecological Program)

assumptions:
  - The temperatures are monthly means of several stations, so they show neither heat waves nor cool refuges.
  - The fish eats only fish, of 4,800 J/g (Loboschefsky et al. 2012, Table 2), and does not spawn.
  - The start weight and p are chosen for illustration.

# The base study's cohorts, and their pages, are left out.
predators: null
uncertainty: null
temperature: {method: interpolate}
prey: {energy: null, fish: null, indices: null, energy_j_g: 4800}

growth_potential:
  species: striped bass adult
  start_weight_g: 2000
  p: [0.4, 0.6]
  warming_c: [2, 4]
  season: {start: 1 April, end: 31 March}    # the 2012 paper's model year
