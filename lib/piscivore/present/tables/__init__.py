"""Result tables on the page, in files, and against published values."""
