// What the app's widgets cannot do for themselves. `app` has the limit on uploads, and whether we serve the page.

// Files reach the hidden upload widget of a box only through here, so that their size is checked first.
function handOver(box, files) {
  const refusal = box.querySelector(".piscivore-refusal");
  const widget = box.querySelector(".widget-upload");
  const bytes = [...files].reduce((sum, file) => sum + file.size, 0);
  refusal.textContent = "";
  if (bytes > app.mostBytes) {
    const megabytes = size => Math.ceil(size / 1e6).toLocaleString("en") + " MB";
    const has = files.length > 1 ? "These files have" : `${files[0].name} has`;
    const fix = files.length > 1 ? "Add them a few at a time." : "Leave out the years or sites that are not needed.";
    refusal.textContent = `${has} ${megabytes(bytes)}; the limit is ${megabytes(app.mostBytes)}. ${fix}`;
    return;
  }
  // The widget takes files only from its own dialog, so these are put in that dialog's place.
  HTMLInputElement.prototype.click = function () {
    this.files = files;
    this.dispatchEvent(new Event("change"));
  };
  try { widget.click() } finally { delete HTMLInputElement.prototype.click }
}

document.addEventListener("click", event => {
  const button = event.target.closest?.(".piscivore-choose");
  if (!button) return;
  const dialog = Object.assign(document.createElement("input"), {type: "file"});
  dialog.multiple = button.classList.contains("piscivore-several");
  dialog.onchange = () => handOver(button.closest(".piscivore-file"), dialog.files);
  dialog.click();
});

for (const kind of ["dragover", "drop"]) document.addEventListener(kind, event => {
  const box = event.target.closest?.(".piscivore-file");
  if (!event.dataTransfer.types.includes("Files") || !(box || app.isServed)) return;
  event.preventDefault();  // beside a box too, or the browser would leave the page for the file
  if (box && kind === "drop") handOver(box, event.dataTransfer.files);
});

// The address says what is on the page, so that a reload comes back to it.
function keepAddress() {
  const query = document.querySelector("[data-query]")?.dataset.query;
  if (query !== undefined && location.search !== `?${query}`) history.replaceState(null, "", `?${query}`);
}

// Returns why nothing on the page can work any more, or "" if it can.
async function whyDead() {
  const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
  const stopped = "Piscivore has stopped, so nothing on this page works now. Your studies are kept. " +
    "Start Piscivore again, and use the page that it opens.";
  try {
    const answer = await fetch(`/api/kernels/${kernel}`, {cache: "no-store"});
    if (answer.status === 404) return "This page has lost touch with Piscivore. Your studies are kept. Reload the page.";
    return answer.ok ? "" : stopped;
  } catch {
    return stopped;
  }
}

async function watchServer(banner) {
  const reason = await whyDead();
  if (banner.textContent !== reason) banner.textContent = reason;
  document.getElementById("rendered_cells").inert = Boolean(reason);
  setTimeout(watchServer, 2000, banner);
}

if (app.isServed) {
  new MutationObserver(keepAddress).observe(document.body, {childList: true, subtree: true});
  const banner = Object.assign(document.createElement("div"), {id: "piscivore-stopped", role: "alert"});
  document.body.append(banner);
  watchServer(banner);
}
