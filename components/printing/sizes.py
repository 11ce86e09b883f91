"""The sizes at which a figure is printed."""

from typing import NamedTuple

FORMATS = ("pdf", "svg", "png")

MM_PER_INCH = 25.4
INCHES_PER_MM = 1 / MM_PER_INCH
POINTS_PER_INCH = 72

# A letter or a digit is about this share of the text's height wide.
_LETTER_WIDTH = 0.55
# Beside text of this size, a pixel of a mark on screen becomes one point on paper.
_FULL_SCALE_TEXT_PT = 16


class Size(NamedTuple):
    """A sheet of paper or a slide, with the text that suits it."""

    label: str
    width_mm: float
    #: The legend adds to this, unless the height is ``fixed``.
    height_mm: float
    text_pt: float
    serif: bool = True
    fixed: bool = False

    @property
    def scale(self) -> float:
        """Points on paper for each pixel of a mark on screen."""
        return self.text_pt / _FULL_SCALE_TEXT_PT

    @property
    def letter_pt(self) -> float:
        """The rough width of a letter, for judging what fits before it is drawn."""
        return _LETTER_WIDTH * self.text_pt


SIZES = {
    "column": Size(
        label="One column (88.9 mm)",
        width_mm=88.9,
        height_mm=62,
        text_pt=8,
    ),
    "page": Size(
        label="Two columns (181 mm)",
        width_mm=181,
        height_mm=80,
        text_pt=9,
    ),
    "slide": Size(
        label="Slide (16:9)",
        width_mm=254,
        height_mm=142.875,
        text_pt=16,
        serif=False,
        fixed=True,
    ),
}
