# MADE UP. tests/synthetic_lake/make_data.py draws the surveys from known values, so that tests can recover them.
# It also shows every survey setting in use.
format: 1
title: "Synthetic lake: made-up surveys"
assumptions:
  - Every number in this study is synthetic. None describes a real lake.
year_starts: 15-May

prey:
  energy: ../../data/synthetic_lake/prey_energy.csv
  fish: [shad]
  contents: ../../data/synthetic_lake/prey_contents.csv

predators:
  bass:
    species: striped bass adult
    nitrogen_g_g: 0.025
    phosphorus_g_g: 0.005
    contaminant: {equation: 1, start_ug_g: 0.2}
    surveys:
      adult_length_mm: 430
      habitat:
        profiles: ../../data/synthetic_lake/profiles.csv
        optimum_c: {age 0: 19, subadult: 18, adult: 15}
        min_oxygen_mg_l: 4
      stomachs:
        scored: ../../data/synthetic_lake/scored_stomachs.csv
        weighed: ../../data/synthetic_lake/weighed_stomachs.csv
        seasons:
          spring: {months: [5, 6], date: 15-May, pool_years: true}
          autumn: {months: [10, 11], date: 15-Nov}
      fish: ../../data/synthetic_lake/fish.csv
      growth:
        season_starts: 15-May
        season_ends: 15-Nov
        seasonal_share: 0.8
      gill_nets:
        catch: ../../data/synthetic_lake/net_catch.csv
        effort: ../../data/synthetic_lake/net_effort.csv
        selectivity: ../../data/synthetic_lake/selectivity.csv
        acoustics: ../../data/synthetic_lake/acoustics.csv
        volumes: ../../data/synthetic_lake/volumes.csv
        max_depth_m: 20
        young_below_mm: 250

prey_surveys:
  prey: shad
  trawls:
    tows: ../../data/synthetic_lake/tows.csv
    volumes: ../../data/synthetic_lake/volumes.csv
    relative_density: {10: 1, 20: 0.1}
  cohorts: [subadult, adult]
