"""Figures, tables and the comparison with published values."""
