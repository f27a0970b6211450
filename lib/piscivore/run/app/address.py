"""The page's address, which says what is open so that a reload comes back to it."""

import os
from html import escape
from urllib.parse import parse_qsl, urlencode

import ipywidgets as w


class Address(w.HTML):
    """A hidden widget with the query of the page's address, which page.js copies into the browser's."""

    def __init__(self) -> None:
        """Start with the query that the page was loaded with, but for the token, which a cookie now holds."""
        super().__init__(layout={"display": "none"})
        self._query = dict(parse_qsl(os.environ.get("QUERY_STRING", "")))
        self.put("token", "")

    def get(self, name: str, otherwise: str = "") -> str:
        """Return the value of this name in the address."""
        return self._query.get(name, otherwise)

    def put(self, name: str, value: str) -> None:
        """Give a name its value in the address. An empty value takes it out."""
        self._query = {key: held for key, held in (self._query | {name: value}).items() if held}
        self.value = f'<span data-query="{escape(urlencode(self._query))}"></span>'
