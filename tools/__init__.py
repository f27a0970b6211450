"""Tools for the maintainers of Piscivore. They are no part of the installed package."""
