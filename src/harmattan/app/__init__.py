"""`harmattan app`: every study in a browser, served to one person on this computer."""
