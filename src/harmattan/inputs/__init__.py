"""Files in; validated grids, regions, tables and sites out."""
