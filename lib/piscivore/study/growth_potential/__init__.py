"""Where and when a fish could grow: the model run forwards over sites, depths, years and climates."""
