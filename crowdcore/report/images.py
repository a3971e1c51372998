"""Saving a figure: a PNG, a PDF and a compact copy for the page, the same bytes every time."""

import base64
import io
import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from crowdcore.report.fonts import add_fallback_font


def save_figure(figure: Figure, png: Path, pdf: Path | None = None) -> Image.Image:
    """Write the files, with a fallback font where a label needs one, and return the picture."""
    dpi = mpl.rcParams["savefig.dpi"]
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        canvas.draw()  # tick labels have no text before this
        if fallback := add_fallback_font(figure):
            canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        image = image.convert("RGB")
        image.save(png, "PNG", dpi=(dpi, dpi), compress_level=3)
        if pdf is not None:
            figure.set_layout_engine(None)  # keep the layout, which is the slow part
            # Most Japanese fonts have outlines that a Type 42 font cannot hold.
            with mpl.rc_context({"pdf.fonttype": 3} if fallback else {}):
                figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return image


def page_image(image: Image.Image) -> dict[str, Any]:
    """A picture as a data URL, with its size in pixels."""
    buffer = io.BytesIO()
    image.save(buffer, "WEBP", quality=90, method=1)
    url = f"data:image/webp;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return {"url": url, "width": image.width, "height": image.height}
