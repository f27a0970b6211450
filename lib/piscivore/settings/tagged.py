"""The tagged section."""

from piscivore.settings.fish import Fish


class Tagged(Fish):
    """Fish that were weighed more than once."""
