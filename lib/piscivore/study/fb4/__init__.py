"""Folders of Fish Bioenergetics 4 (FB4): read, checked and run as they are."""
