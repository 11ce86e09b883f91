"""Pure builders of Plotly figures, as dicts. They draw results and compute none."""
