# The earlier edition of the estuary study, whose appendix prints every result. Only what differs is here.
extends: sf_estuary.yml
title: San Francisco Estuary striped bass, report edition
source: Loboschefsky et al., undated report (the earlier edition of the 2012 paper)

assumptions:
  - >-
    The authors' temperatures were never printed. Ours are monthly means of public monitoring records
    (Interagency Ecological Program) from the same part of the estuary, so the comparison cannot be exact.
  - >-
    Prey fish hold 4,800 J/g in 1969-79, as in the 2012 paper's Table 2. The report's own Table 1 gives
    about 5,290 J/g for those years, which does not lead to its own results.
  - Males and females are labelled as printed, though the labels look swapped.
  - >-
    Numbers hold all year and include adults at sea, so the totals are upper bounds on what is eaten
    within the estuary. Ages 1 and 2 have no numbers in this edition, and fish older than age 6 are left out.

year_starts: 1 May         # Water Temperature

prey:
  energy: ../data/sf_estuary/prey_energy_report.csv    # Table 1

predators:
  striped bass:
    swap_sexes: false
    diet: ../data/sf_estuary/diet_report.csv           # Table 1
    spawning: null                                     # Bioenergetics Model Description
    body_energy:                                       # Table 2
      by_age:
        - {from_age_days: 247, level_j_g: 3511.1, per_year_j_g: 41.61}    # 0.114 a day
        - {from_age_days: 611, level_j_g: 6860, cos_j_g: 975.6, cycles_per_year: 1.10}
        - {from_age_days: 991, level_j_g: 7681, cos_j_g: 286.3, cycles_per_year: 1.04}
    abundance:
      back_calculate: null
      assumption: null

uncertainty:
  errors:  # ages 1 and 2 have no numbers in this edition
    survival from age 1: null
    survival from age 2: null

published:
  - ../data/published/sf_estuary_report/appendix.yml
  - ../data/published/sf_estuary_report/text.yml
