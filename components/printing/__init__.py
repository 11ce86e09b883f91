"""Figures for papers and slides: the page's own Plotly descriptions, drawn by Matplotlib."""
