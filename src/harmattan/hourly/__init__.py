"""Load and generation hour by hour, for a village, a state and the nation alike.

`place_hours` and `gazetteer` give each region its hours. `profiles` holds them, `dispatch` runs a
design through them, and `sizing` finds the cheapest design. `land`, `offer` and `costs` price a
plant of any size.
"""
