"""The food web's method notebooks need the sampler, which some computers cannot have."""

from importlib.util import find_spec

collect_ignore_glob = [] if find_spec("numpyro") else ["notebooks/*food_web*"]
