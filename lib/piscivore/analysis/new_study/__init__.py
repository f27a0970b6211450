"""A new study folder: an example, or a study of the user's own files."""
