"""Figures, tables and sentences, and the page that shows them."""
