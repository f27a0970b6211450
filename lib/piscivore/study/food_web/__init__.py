"""From a study's series and links to a food web that can be fitted."""
