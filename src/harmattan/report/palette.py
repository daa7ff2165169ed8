"""Colours shared by the page and the figures. Orange against blue survives colour blindness."""

DIVERGING = ("#8c3b06", "#c4610f", "#eea14f", "#f9d9ab", "#b9dbee", "#72b1d7", "#2b78b1", "#0b4a85")
SEQUENTIAL = ("#f1eef6", "#d9d2e9", "#bcb0d8", "#9d8bc4", "#7c62ab", "#5d3f91", "#3d1f6e")
MISSING = "#b4b4b4"
BACKDROP = "#e6e4de"
TECHNOLOGY = {"wind": "#1766a3", "solar": "#c4610f"}
SERIES = ("#1766a3", "#c4610f", "#5d3f91", "#2e8b74", "#7b8791", "#b8405e")
INK, SOFT = "#1c2530", "#56626f"
NPV_BREAKS_USD_PER_KW = (-500, -250, -100, 0, 100, 250, 500)
