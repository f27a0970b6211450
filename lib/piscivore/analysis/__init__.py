"""The questions as a program or a notebook asks them: from tables to a study, and on to its answers."""
