# The findings in the text of Mac Nally et al. (2010). Its appendices, with every coefficient, and the drawing of
# its Figure 3 were not available to us. A claim is 1 for yes. Our series are stand-ins, so numbers get 10%.
comparisons:
  - quantity: link has an odds ratio of 3.2 or more (1 = yes)
    source: Mac Nally et al. 2010, pp. 1424-1426
    values: strong_links.csv
    table: food_web_links
    column: supported
    tolerance: 0

  - quantity: link has an odds ratio of 1 or more (1 = yes)
    source: Mac Nally et al. 2010, pp. 1424-1427
    values: weak_links.csv
    table: food_web_links
    column: at_least_weak
    tolerance: 0
    note: &stand_ins >-
      Our series are not the authors' own, and the paper does not say how it scaled time in the trend. Weak
      effects are the likeliest to turn on both.

  - quantity: signed links with an odds ratio of 3.2 or more
    evidence: derived
    source: Mac Nally et al. 2010, p. 1426
    published: 13
    table: food_web_evidence
    column: links
    where: {sign: known, evidence: [strong support, substantial support]}
    tolerance: 10%
    note: Links near 3.2 cross it from one sample to the next, and not all of ours are the paper's.

  - quantity: signed links with an odds ratio from 1 to 3.2
    evidence: derived
    source: Mac Nally et al. 2010, p. 1426
    published: 15
    table: food_web_evidence
    column: links
    where: {sign: known, evidence: weak support}
    tolerance: 10%
    note: *stand_ins

  - quantity: signed links with an odds ratio under 1
    evidence: derived
    source: Mac Nally et al. 2010, p. 1426
    published: 25
    table: food_web_evidence
    column: links
    where: {sign: known, evidence: [weak contradiction, probably no effect, refuted]}
    tolerance: 10%
    note: *stand_ins

  - quantity: signed links refuted, with an odds ratio under 1/10
    evidence: derived
    source: Mac Nally et al. 2010, Abstract
    published: 0
    table: food_web_evidence
    column: links
    where: {sign: known, evidence: refuted}
    tolerance: 0
    note: Some of our links lean against their expected sign, where the paper found none that did.

  - quantity: first-lag density dependence of longfin smelt
    source: Mac Nally et al. 2010, p. 1424
    published: -1.03
    table: food_web_density_dependence
    column: mean
    where: {target: longfin_smelt, lag: 1}
    tolerance: 10%

  - quantity: first-lag density dependence of threadfin shad
    source: Mac Nally et al. 2010, p. 1424
    published: -0.79
    table: food_web_density_dependence
    column: mean
    where: {target: threadfin_shad, lag: 1}
    tolerance: 10%
    note: Within the paper's own SD of 0.26. Three of the five covariates of shad differ from the paper's.

  - quantity: fishes with clear first-lag density dependence
    evidence: derived
    source: Mac Nally et al. 2010, p. 1424
    published: 4
    table: food_web_density_dependence
    column: supported
    where: {target: [delta_smelt, longfin_smelt, striped_bass_age0, threadfin_shad], lag: 1}
    tolerance: 0

  - quantity: second-lag density dependence of longfin smelt
    source: Mac Nally et al. 2010, p. 1424
    published: 0.30
    table: food_web_density_dependence
    column: mean
    where: {target: longfin_smelt, lag: 2}
    tolerance: 10%
    note: Within the paper's own SD of 0.16. Our covariates are not the authors'.

  - quantity: delta smelt has a clear second lag (1 = yes)
    source: Mac Nally et al. 2010, p. 1424
    published: 0
    table: food_web_density_dependence
    column: supported
    where: {target: delta_smelt, lag: 2}
    tolerance: 0
    note: Ours is clearly positive. The cause is not known; two of its covariates match the paper's poorly.

  - quantity: odds on the sign of the fourth lag of striped bass
    source: Mac Nally et al. 2010, p. 1424
    published: 9.2
    table: food_web_density_dependence
    column: odds_ratio
    where: {target: striped_bass_age0, lag: 4}
    tolerance: 10%
    note: The paper's effect is positive, and ours leans negative. The cause is not known.

  - quantity: odds ratio of a falling trend in threadfin shad
    source: Mac Nally et al. 2010, p. 1424
    published: 0.0173 # under 1/57.8: the paper refutes it, and finds a rise
    table: food_web_trends
    column: odds_ratio
    where: {target: threadfin_shad}
    tolerance: 50%
    note: >-
      We find no trend. The paper's rise may offset its negative links from water clarity and largemouth bass,
      both of which rose, and we find neither link.

  - quantity: r squared of the full model
    source: Mac Nally et al. 2010, p. 1424
    published: 0.69
    table: food_web_fit
    column: r_squared
    tolerance: 10%
    note: Ours is higher. The paper does not say whether it centred the taxa, as we do; pooled, ours is higher still.

  - quantity: share of r squared
    source: Mac Nally et al. 2010, p. 1424
    values: partition.csv
    table: food_web_partition_no_trend
    column: r_squared
    tolerance: 10%
    needs: partition under food_web.variants
    note: >-
      The paper's three shares add up to its whole r squared, so we compare the models that have no trend. Our
      whole r squared is higher than its own, and most of the excess falls to the autoregression.

  - quantity: coefficients that change from 2002
    source: Mac Nally et al. 2010, p. 1427
    published: 0
    table: food_web_phase_changes
    column: supported
    tolerance: 0
    needs: two_phase under food_web.variants
    note: The paper does not print its priors for the changes.

  - quantity: under Ricker dynamics, link has an odds ratio of 3.2 or more (1 = yes)
    source: Mac Nally et al. 2010, p. 1427
    values: ricker_links.csv
    table: food_web_ricker_links
    column: supported
    tolerance: 0
    needs: ricker under food_web.variants
    note: >-
      The paper's Ricker model strengthens autumn X2 on striped bass, and ours weakens it. Its form is in an appendix
      that we lack, so this one is ours.

  - quantity: eight more covariates change the inferences little
    source: Mac Nally et al. 2010, p. 1427
    not_computable: The eight are named only in Appendix B, which we lack.

errata:
  - source: Mac Nally et al. 2010, p. 1423
    what: >-
      The null model is said to be a constant for each taxon, and yet all eight models are said to keep the terms of
      the growth rate, which hold its trend. The printed shares add up to the whole r squared, which fits the first.
  - source: Mac Nally et al. 2010, Table 1
    what: >-
      The maxima of water clarity (11.00 m) and of winter and spring exports (12.00 and 13.00 km³) look misprinted.
      The public records give about the printed minima, but maxima of 0.93 m, 2.3 km³ and 2.0 km³.
