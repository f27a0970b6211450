"""From a study's predators to stanzas, and from the engine's results to tidy tables."""
