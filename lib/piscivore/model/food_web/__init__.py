"""The Bayesian multivariate autoregressive food web of Mac Nally et al. (2010).

Only `sampler` needs the `foodweb` extra, and nothing imports it until a fit is asked for.
"""
