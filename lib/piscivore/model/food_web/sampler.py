"""The model as NumPyro samples it, and ArviZ's diagnostics. Importing this needs the `foodweb` extra."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from piscivore.model.food_web.dynamics import (
    PROCESS_SD_LIMITS,
    WEIBULL_SHIFT,
    Array,
    Conditions,
    Predictors,
    expected_log_abundance,
)

with warnings.catch_warnings():
    # ArviZ 0.23 announces its version 1 on import, once a day, and has no switch for it.
    warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing a major refactor", FutureWarning)
    import arviz
    import jax
    import jax.numpy as jnp
    import numpyro
    from jax.flatten_util import ravel_pytree
    from numpyro import distributions
    from numpyro.infer import NUTS
    from numpyro.infer.util import constrain_fn, potential_energy

numpyro.enable_x64()


class Inputs(NamedTuple):
    """Hold the data and priors. A state is `anchor + spread * shift`, and the sampler moves the shift.

    `anchor`, `spread` and `anchored` are (years before the first + fitted years, taxa). Where `anchored`, the
    shift is standard normal: that is the observation error. Elsewhere the state is free, and only the
    dynamics hold it. `sign` is each term's expected sign, or 0 for a normal prior of SD `prior_sd`.
    """

    anchor: Array
    spread: Array
    anchored: Array
    given: Conditions
    covariate_errors: Array
    """(fitted years, covariates), or None where no covariate has errors."""
    sign: Array
    prior_sd: Array
    axes: Array
    """(terms, terms): the directions in which the sampler moves the coefficients."""


def _coefficients(sign: Array, prior_sd: Array, axes: Array) -> Array:
    """Return the sampled coefficients, and add their priors to the model."""
    anywhere = distributions.ImproperUniform(distributions.constraints.real, (), sign.shape)
    free = axes @ numpyro.sample("along_axes", anywhere)
    # Softplus keeps a Weibull variable positive without the steep tail that its logarithm would have,
    # and this one is nearly straight where the coefficient is near zero, as the axes need.
    weibull = jax.nn.softplus(5 * free) / 5
    signed = distributions.Weibull(1.0, 2.0).log_prob(weibull) + jax.nn.log_sigmoid(5 * free)
    unsigned = distributions.Normal(0.0, prior_sd).log_prob(free)
    numpyro.factor("prior", jnp.where(sign == 0, unsigned, signed).sum())
    return jnp.where(sign == 0, free, sign * (weibull - WEIBULL_SHIFT))


def _true_covariates(observed: Array, errors: Array) -> Array:
    """Return the sampled true covariates u, whose observed values are N(u, errors^2).

    The prior of u is standard normal, since the covariates are standardised.
    """
    shift = numpyro.sample("covariate_shift", distributions.Normal().expand(observed.shape))
    return observed / (1 + errors**2) + shift * errors / jnp.sqrt(1 + errors**2)


def _model(inputs: Inputs, design: Predictors) -> None:
    """Declare to NumPyro the model of Mac Nally et al. (2010), Eqs. 6 and 7."""
    given, taxa = inputs.given, inputs.anchor.shape[1]
    depth = len(inputs.anchor) - len(given.time)
    if inputs.covariate_errors is not None:
        given = given._replace(covariates=_true_covariates(given.covariates, inputs.covariate_errors))
    shift = numpyro.sample("shift", distributions.Normal().expand(inputs.anchor.shape).mask(inputs.anchored))
    states = numpyro.deterministic("states", inputs.anchor + inputs.spread * shift)
    coefficients = numpyro.deterministic(
        "coefficients", _coefficients(inputs.sign, inputs.prior_sd, inputs.axes)
    )
    process_sd = numpyro.sample("process_sd", distributions.Uniform(*PROCESS_SD_LIMITS).expand([taxa]))
    past = [states[depth - lag : -lag] for lag in range(1, depth + 1)]
    expected = numpyro.deterministic("expected", expected_log_abundance(design, coefficients, past, given))
    numpyro.factor("process", distributions.Normal(expected, process_sd).log_prob(states[depth:]).sum())


@partial(jax.jit, static_argnames="draws")
def _chain(key: Array, inputs: Inputs, design: Predictors, draws: int) -> dict[str, Array]:
    """Return the draws of one chain after its warm-up, with the mean of `expected` over them.

    The sampler moves one flat vector, in one loop: that compiles in half the time of NumPyro's MCMC.
    """
    shapes = {"shift": inputs.anchor, "along_axes": inputs.sign, "process_sd": inputs.anchor[0]}
    if inputs.covariate_errors is not None:
        shapes["covariate_shift"] = inputs.covariate_errors
    flat, by_name = ravel_pytree(shapes)
    model: tuple = (_model, (inputs, design), {})
    kernel = NUTS(
        potential_fn=lambda point: potential_energy(*model, by_name(point)),
        # The Ricker form's exponentials need shorter steps.
        target_accept_prob=0.9 if design.ricker_scale is None else 0.98,
    )

    def step(state: Array, _: None) -> tuple[Array, Array]:
        """Return the sampler's next state, and its point and whether it diverged, to be recorded."""
        state = kernel.sample(state, (), {})
        return state, (state.z, state.diverging)

    start_key, key = jax.random.split(key)
    start, warm_up = jax.random.uniform(start_key, flat.shape, minval=-0.5, maxval=0.5), draws // 3
    _, (points, diverging) = jax.lax.scan(step, kernel.init(key, warm_up, start), length=warm_up + draws)
    found = jax.vmap(lambda point: constrain_fn(*model, by_name(point), return_deterministic=True))(
        points[warm_up:]
    )
    kept = {name: found[name] for name in ("coefficients", "process_sd", "states")}
    return kept | {"expected": found["expected"].mean(axis=0), "diverging": diverging[warm_up:]}


def sample(inputs: Inputs, design: Predictors, chains: int, draws: int, seed: int) -> dict[str, np.ndarray]:
    """Return the draws of several chains, by name, each with the chains on its first axis.

    The names are `coefficients`, `process_sd`, `states`, `diverging` and `expected`, which is already each
    chain's mean.

    One chain is compiled whole, once for all inputs of the same shapes, and run in threads. NumPyro's own
    parallel chains would compile for every fit, and need a setting made before JAX starts.
    """
    keys = list(jax.random.split(jax.random.PRNGKey(seed), chains))
    chain = _chain.lower(keys[0], inputs, design, draws=draws).compile()
    with ThreadPoolExecutor(chains) as pool:
        runs = list(pool.map(lambda key: jax.device_get(chain(key, inputs, design)), keys))
    return {name: np.stack([run[name] for run in runs]) for name in runs[0]}


def diagnose(draws: np.ndarray) -> dict[str, list[float]]:
    """Return each parameter's rank-normalised split r-hat and bulk effective sample size.

    `draws` is (chains, draws, parameters). A single chain is read as two, its halves.
    """
    if len(draws) == 1:
        draws = draws[:, draws.shape[1] % 2 :].reshape(2, -1, draws.shape[-1])
    each = np.moveaxis(draws, -1, 0)
    return {
        "r_hat": [float(arviz.rhat(chains)) for chains in each],
        "ess": [float(arviz.ess(chains)) for chains in each],
    }
