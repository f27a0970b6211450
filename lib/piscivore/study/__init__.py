"""The study file, its tables, and the stanzas built from them."""
