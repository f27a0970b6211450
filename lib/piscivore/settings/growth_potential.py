"""The growth_potential section."""

from piscivore.files.section import Section


class GrowthPotential(Section):
    """Where and when a fish could grow."""
