"""Building the manual in docs/: `make docs`, and `make pictures` to retake its pictures."""
