"""Colours shared by the page and the figures. Orange against blue survives colour blindness."""

LOSSES = ("#8c3b06", "#c4610f", "#eea14f", "#f9d9ab")
# More gains than losses, since a planner chooses among the places that pay.
GAINS = ("#d3e8f4", "#a6cfe8", "#72b1d7", "#3d8cc4", "#1c65a8", "#0d4080", "#071f4a")
DIVERGING = (*LOSSES, *GAINS)
EVEN_DIVERGING = (*LOSSES, GAINS[0], GAINS[2], GAINS[3], GAINS[5])
SEQUENTIAL = ("#f1eef6", "#d9d2e9", "#bcb0d8", "#9d8bc4", "#7c62ab", "#5d3f91", "#3d1f6e")
MISSING = "#b4b4b4"
BACKDROP = "#e6e4de"
SERIES = ("#1766a3", "#c4610f", "#5d3f91", "#2e8b74", "#7b8791", "#b8405e")
INK, SOFT = "#1c2530", "#56626f"
DARK = (*LOSSES[:2], *GAINS[3:], *SEQUENTIAL[4:])  # text on these is white
EXCLUDED = "#c9d2c0"  # a muted green, clear of the results' blues and oranges
