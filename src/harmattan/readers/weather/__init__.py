"""Hourly weather as one Dataset, and the readers that fill it from tables and grids."""
