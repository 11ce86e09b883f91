"""The sizes at which a figure is printed."""

from typing import NamedTuple

FORMATS = ("pdf", "svg", "png")


class Size(NamedTuple):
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
        return self.text_pt / 16


SIZES = {
    "column": Size("One column (88.9 mm)", 88.9, 62, 8),
    "page": Size("Two columns (181 mm)", 181, 80, 9),
    "slide": Size("Slide (16:9)", 254, 142.875, 16, serif=False, fixed=True),
}
