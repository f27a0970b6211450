"""Monte Carlo over a study's inputs."""
