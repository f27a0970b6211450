"""The page to point and click on: widgets over the functions that the commands call."""
