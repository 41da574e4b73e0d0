"""Draw the manual's pictures: python docs/pictures/draw.py DEMO_FOLDER [PAGE...].

Each other script here belongs to a page. Its `draw(demo)` returns that page's figures by name.
"""

import io
import runpy
import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

HERE = Path(__file__).parent
IMAGES = HERE.parent / "images"
DOTS_PER_INCH = 110
COLOURS = 128  # a palette makes the files a third of the size
STYLE = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False}


def save(figure: Figure, path: Path) -> None:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
    image = Image.open(stream).convert("RGB")
    image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def main(demo: Path, pages: list[str]) -> None:
    matplotlib.use("Agg")
    matplotlib.rcParams.update(STYLE)
    every_page = sorted(path.stem for path in HERE.glob("*.py") if path.stem != "draw")
    IMAGES.mkdir(exist_ok=True)
    for page in pages or every_page:
        draw = runpy.run_path(str(HERE / f"{page}.py"))["draw"]
        for name, figure in draw(demo).items():
            save(figure, IMAGES / f"{name}.png")


if __name__ == "__main__":
    sys.path.remove(str(HERE.resolve()))  # the pages' scripts must not hide packages of the same name
    main(Path(sys.argv[1]), sys.argv[2:])
