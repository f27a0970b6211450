"""A figure as files, and as a picture small enough to keep in a notebook."""

from io import BytesIO
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from PIL import Image

from piscivore.present.style import tidy_ticks

DPI = 160
# Eight of these, as base64, leave a notebook under 400 KB.
_INLINE_BYTES = 30_000
_INLINE_WIDTHS_PX = (1100, 900, 760, 640, 520)


def render_figure(figure: Figure, stem: Path | None = None) -> bytes:
    """Close the figure and return it as PNG. With a stem, also save it as PNG and SVG."""
    plt.close(figure)
    tidy_ticks(figure)
    figure.set_dpi(DPI)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # laying out is the slow part: once serves both formats
    box = figure.get_tightbbox().padded(0.08)
    png = BytesIO()
    figure.savefig(png, format="png", dpi=DPI, bbox_inches=box, metadata={"Software": None})
    if stem is not None:
        stem.parent.mkdir(parents=True, exist_ok=True)
        stem.with_name(f"{stem.name}.png").write_bytes(png.getvalue())
        anonymous = {"Date": None, "Creator": None}
        figure.savefig(stem.with_name(f"{stem.name}.svg"), dpi=DPI, bbox_inches=box, metadata=anonymous)
    return png.getvalue()


def png_size(png: bytes) -> tuple[int, int]:
    """Width and height in pixels."""
    return Image.open(BytesIO(png)).size


def shrink(png: bytes) -> bytes:
    """The sharpest copy, in few colours, that fits a notebook's allowance."""
    full = Image.open(BytesIO(png)).convert("RGB")
    for width in _INLINE_WIDTHS_PX:
        image = full.copy()
        image.thumbnail((width, full.height), Image.Resampling.HAMMING)
        small = BytesIO()
        _few_colors(image).save(small, format="png")
        if small.tell() <= _INLINE_BYTES:
            break
    return small.getvalue()


def _few_colors(image: Image.Image) -> Image.Image:
    reduced = image.quantize(96, Image.Quantize.FASTOCTREE)
    # Averaging leaves the background a shade off white, which shows against the page.
    reduced.putpalette([255 if level > 250 else level for level in reduced.getpalette() or []])
    return reduced
