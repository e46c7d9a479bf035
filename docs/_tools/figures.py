"""Draw the manual's pictures: `python docs/_tools/figures.py [NAME ...]` runs examples/NAME.py for each."""

import runpy
import sys
from io import BytesIO
from pathlib import Path
from unittest.mock import patch

import matplotlib.pyplot as plt
from PIL import Image

DOCS = Path(__file__).parents[1]
WIDTH = 1300


def draw(name: str) -> None:
    drawn = BytesIO()
    with patch.object(sys, "argv", [name, drawn]):
        runpy.run_path(str(DOCS.parent / "examples" / f"{name}.py"), run_name="__main__")
    plt.close("all")
    picture = Image.open(drawn).convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    # A palette makes the file a third of the size.
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2000).save(
        DOCS / "figures" / f"{name}.png", optimize=True
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem for path in (DOCS / "figures").glob("*.png")):
        draw(name)
