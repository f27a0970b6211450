"""The app's page, with a tab for a user's studies and one for one fish."""

import json
from importlib.resources import files

import ipywidgets as w
from IPython.display import HTML, display

from piscivore.files.limits import MAX_TABLE_BYTES
from piscivore.run.app.address import Address
from piscivore.run.app.folders import studies_home
from piscivore.run.app.one_fish import OneFish
from piscivore.run.app.outcome import is_served
from piscivore.run.app.study_list import Studies


def show_app() -> None:
    """Show the app's two tabs in a notebook."""
    address = Address()
    one_fish = w.VBox()
    tabs = w.Tab([Studies(studies_home(), address), one_fish], titles=["Studies", "One fish"])

    def turn(_: object) -> None:
        """Keep the tab in the address, and work out the one fish only when its tab is shown."""
        address.put("tab", "fish" if tabs.selected_index else "")
        if tabs.selected_index:
            one_fish.children = [OneFish(address)]

    tabs.observe(turn, "selected_index")
    tabs.selected_index = 1 if address.get("tab") else 0
    display(HTML(_look_and_script()), w.VBox([address, tabs]).add_class("piscivore"))


def _look_and_script() -> str:
    """Return the HTML that brings the page's style sheet and its script."""
    look, script = (
        files("piscivore.run.app").joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    app = json.dumps({"mostBytes": MAX_TABLE_BYTES, "isServed": is_served()})
    # In JupyterLab the cell may be run again, and the script's listeners must not then be added twice.
    once = f"if (!window.piscivore) {{ window.piscivore = true; const app = {app};\n{script}}}"
    return f"<style>{look}</style><script>{once}</script>"
