# SYNTHETIC. make_data.py draws every table here from known values, so that tests can recover them.
# It also shows every survey setting in use.
format: 1
title: "Synthetic lake: made-up surveys, for testing only"
assumptions:
  - Every number in this study is synthetic. None describes a real lake.
year_starts: 15-May

prey:
  energy: data/prey_energy.csv
  fish: [shad]

predators:
  bass:
    species: striped bass adult
    surveys:
      adult_length_mm: 430
      habitat:
        profiles: data/profiles.csv
        optimum_c: {age 0: 19, subadult: 18, adult: 15}
        min_oxygen_mg_l: 4
      stomachs:
        scored: data/scored_stomachs.csv
        weighed: data/weighed_stomachs.csv
        seasons:
          spring: {months: [5, 6], date: 15-May, pool_years: true}
          autumn: {months: [10, 11], date: 15-Nov}
      fish: data/fish.csv
      growth:
        season_starts: 15-May
        season_ends: 15-Nov
        seasonal_share: 0.8
      gill_nets:
        catch: data/net_catch.csv
        effort: data/net_effort.csv
        selectivity: data/selectivity.csv
        acoustics: data/acoustics.csv
        volumes: data/volumes.csv
        max_depth_m: 20
        young_below_mm: 250

prey_surveys:
  prey: shad
  trawls:
    tows: data/tows.csv
    volumes: data/volumes.csv
    relative_density: {10: 1, 20: 0.1}
  cohorts: [subadult, adult]
