"""How much a predator population eats, and whether its prey can bear it."""

__version__ = "0.1.0"
