"""The whole page."""

import ipywidgets as w
from IPython.display import HTML, display

from piscivore.run.app.one_fish import OneFish
from piscivore.run.app.your_files import YourFiles

# The upload widget takes files only from its dialog, so a dropped file is put in that dialog's place.
_LOOK_AND_DROPS = """\
<style>#rendered_cells { max-width: 62em; margin: auto } .piscivore-file p { line-height: 1.45 }</style>
<script>
for (const kind of ["dragover", "drop"]) document.addEventListener(kind, event => {
  const button = event.target.closest?.(".piscivore-file")?.querySelector(".widget-upload");
  if (!button) return;
  event.preventDefault();
  if (kind === "dragover") return;
  HTMLInputElement.prototype.click = function () {
    this.files = event.dataTransfer.files;
    this.dispatchEvent(new Event("change"));
  };
  try { button.click() } finally { delete HTMLInputElement.prototype.click }
});
</script>"""


def show_app() -> None:
    """Show the app's two tabs in a notebook."""
    tabs = w.Tab([OneFish(), YourFiles()], titles=["One fish", "Your files"])
    tabs.observe(lambda change: tabs.children[change["new"]].species.refresh(), "selected_index")
    display(HTML(_LOOK_AND_DROPS), tabs)
