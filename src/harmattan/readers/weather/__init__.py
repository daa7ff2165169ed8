"""The one weather, and the readers that fill it from tables and grids."""
