"""Which inputs move the results."""
