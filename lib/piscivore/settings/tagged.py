"""The tagged section."""

from piscivore.files.section import Section


class Tagged(Section):
    """Fish that were weighed more than once."""
