"""Files as people save them, read into cells. This layer imports neither pandas nor pydantic."""
