"""From grids to ranked regions: one pass over the cells, then arithmetic on small tables."""
