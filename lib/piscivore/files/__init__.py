"""From bytes to checked tables and YAML, and the problems found on the way. It knows nothing of fish."""
