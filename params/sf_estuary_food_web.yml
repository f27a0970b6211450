format: 1
title: The food web of the San Francisco Estuary
source: Mac Nally et al. 2010, Ecological Applications 20:1417-1430

assumptions:
  - >-
    The series are not the authors' own. They were computed, to the paper's definitions, from the public records of
    the California Department of Water Resources, the California Department of Fish and Wildlife, the US Geological
    Survey and the US Fish and Wildlife Service, gathered by the Interagency Ecological Program.
  - >-
    The fish catches of 1976 rest on two surveys of four. The paper leaves them out; we keep them, with their standard
    errors. The link from water clarity to striped bass depends on this: without 1976 it has only weak support.
  - >-
    Our copy of the paper's Table 2 is damaged in two places. Four of the 54 links are our reading of it, and the links
    table marks them.
  - The paper gave most covariates standard errors. Ours have none, and are taken as exact.

food_web:
  series: ../data/sf_estuary_food_web/annual_series.csv
  links: ../data/sf_estuary_food_web/links.csv # Table 2
  last_fitted_year: 2007 # as in the paper; the later years are forecast

  # Lags: p. 1423. Every growth rate was expected to fall: p. 1421.
  # To leave out 1976 as the paper does, give each fish skip_years: [1976].
  taxa:
    delta_smelt: {lags: 2, trend: negative}
    longfin_smelt: {lags: 3, trend: negative}
    striped_bass_age0: {lags: 5, trend: negative}
    threadfin_shad: {lags: 2, trend: negative}
    calanoid_spring: {lags: 1, trend: negative}
    calanoid_summer: {lags: 1, trend: negative}
    mysid: {lags: 1, trend: negative}

  variants: [partition, ricker, two_phase, consumption] # each fits the model again
  phase_two_from: 2002 # p. 1427
  consumption:
    study: sf_estuary.yml
    predator: striped bass
    prey: [fish]
    # Assumed: all four are small enough to be eaten. The diets do not tell one prey fish from another.
    targets: [delta_smelt, longfin_smelt, striped_bass_age0, threadfin_shad]

  # Against the ranges and years of Table 1.
  cautions:
    other_zoop_spring: Our series matches the paper's poorly, with a far lower maximum.
    chla_spring_fresh: Our series matches the paper's poorly, with a far lower maximum.
    largemouth_bass: Our series matches the paper's poorly, with a far lower maximum.
    spawning_window_days: It is a weak stand-in for the paper's series, and starts in 1999, not 1975.

  labels:
    striped_bass_age0: age-0 striped bass
    calanoid_spring: spring calanoids
    calanoid_summer: summer calanoids
    mysid: mysids
    other_zoop_spring: other spring zooplankton
    chla_spring_fresh: spring chlorophyll, fresh water
    chla_spring_lsz: spring chlorophyll, low salinity
    chla_summer_lsz: summer chlorophyll, low salinity
    limnoithona: Limnoithona
    silverside: inland silverside
    x2_spring_km: spring salt intrusion (X2)
    x2_autumn_km: autumn salt intrusion (X2)
    secchi_m: water clarity
    exports_winter_km3: winter exports
    exports_spring_km3: spring exports
    corbula: Corbula clam
    spawning_window_days: spawning window
    summer_temperature_c: summer temperature

published:
  - ../data/published/sf_estuary_food_web/mac_nally_2010.yml
