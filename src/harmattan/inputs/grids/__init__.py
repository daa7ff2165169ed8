"""Gridded data: one small reader per format, all giving a lazily read `Grid`."""
