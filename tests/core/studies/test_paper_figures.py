"""The paper's printed figures, against exact values worked out independently."""

import pytest

from swipt_core.studies.paper_figures import FITTED_NOISE_DBM, STATED_NOISE_DBM, paper_figures

# Printed, exact at −96 dBm, exact at −96.33 dBm.
EXPECTED = """
45.98 45.979 45.979 | 12.78 12.830 12.780 | 29.45 29.462 29.462 | 8.68 8.719 8.685
21.35 21.345 21.347 | 6.78 6.831 6.804 | 120 120 120
26.1 26.129 26.129 | 7.94 7.991 7.961
18.6 18.709 18.712 | 21 21.308 21.301 | 6.33 6.413 6.387
0.0884 0.0877 0.0884 | 0.4116 0.4123 0.4116 | 0.0603 0.0594 0.0603 | 0.4397 0.4406 0.4397
3.5285 3.5161 3.5253 | 2.415 2.3705 2.4151 | 2.27 6.2 6.2 | 4.6 12.6 12.6
"""
ROWS = [row.split() for row in EXPECTED.strip().replace("\n", "|").split("|")]


@pytest.mark.parametrize(("noise", "column"), [(STATED_NOISE_DBM, 1), (FITTED_NOISE_DBM, 2)])
def test_every_digit(noise, column):
    for figure, row in zip(paper_figures(noise), ROWS, strict=True):
        decimals = len(row[column].partition(".")[2])
        assert (figure.printed, f"{figure.value:.{decimals}f}") == (row[0], row[column])
