"""Equations, as pure functions on arrays. Nothing here reads a file or draws."""
