"""Monte Carlo over a study's inputs."""

from piscivore.study.uncertainty.checks import check_uncertainty

__all__ = ["check_uncertainty"]
