"""Prey supply, from surveys to surplus production, and the part of it that predators can reach."""
