"""A figure as files, and as a picture small enough to keep in a notebook."""

from io import BytesIO
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from PIL import Image

from piscivore.present.figures.style import tidy_ticks

DPI = 160
# What each figure may take of a notebook, and a reserve: eight, as base64, leave it under 400 KB.
INLINE_BYTES, RESERVE_BYTES = 26_000, 32_000
_INLINE_WIDTHS_PX = (1100, 900, 760, 620)


def render_figure(figure: Figure, stem: Path | None = None) -> bytes:
    """Close the figure and return it as PNG. With a stem, also save it as PNG and SVG."""
    plt.close(figure)
    tidy_ticks(figure)
    figure.set_dpi(DPI)
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    box = figure.get_tightbbox().padded(0.08)
    png = BytesIO()
    # Laying out is the slow part, and each save would do it again, after a draw of its own.
    with plt.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        figure.savefig(png, format="png", dpi=DPI, bbox_inches=box, metadata={"Software": None})
        if stem is not None:
            stem.parent.mkdir(parents=True, exist_ok=True)
            stem.with_name(f"{stem.name}.png").write_bytes(png.getvalue())
            figure.set_layout_engine(None)
            anonymous = {"Date": None, "Creator": None}
            figure.savefig(stem.with_name(f"{stem.name}.svg"), dpi=DPI, bbox_inches=box, metadata=anonymous)
    return png.getvalue()


def png_size(png: bytes) -> tuple[int, int]:
    """Width and height in pixels."""
    return Image.open(BytesIO(png)).size


def shrink(png: bytes, allowance_bytes: int) -> bytes:
    """The sharpest copy, in few colours, that fits the allowance."""
    full = Image.open(BytesIO(png)).convert("RGB")
    for width in _INLINE_WIDTHS_PX:
        image = full.copy()
        image.thumbnail((width, full.height), Image.Resampling.HAMMING)
        small = BytesIO()
        _few_colors(image).save(small, format="png")
        if small.tell() <= allowance_bytes:
            break
    return small.getvalue()


def _few_colors(image: Image.Image) -> Image.Image:
    reduced = image.quantize(64, Image.Quantize.FASTOCTREE)
    # Averaging leaves the background a shade off white, which shows against the page.
    reduced.putpalette([255 if level > 250 else level for level in reduced.getpalette() or []])
    return reduced
