"""The parts of the page. Each module has its layout and its callbacks side by side."""
