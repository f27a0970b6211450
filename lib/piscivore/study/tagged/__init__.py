"""How hard fish fed between captures: weighings, the intervals between them, and means by site and season."""
