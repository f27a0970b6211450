"""From executed notebooks to the parts of a report."""
