"""`firm`: what it costs to serve a share of each place's load, hour by hour.

`study.run_firm` takes these steps for each place, which stands alone:

1. `candidates` gathers its load and the plants that it could build into a `System`. They come from
   the scenario's regions, or from a user's table (`own_profiles`).
2. `design` finds the sizes of least cost for each discount rate and share, by `hourly.sizing`. A
   design meets its share in its first year.
3. `shortfall` runs each design through the hours again, new and at the ages that `ageing` picks.
4. `backup` adds a generator for the rest of the load, if the user gave its price.
5. `answers` turns all that into columns. `table` joins the places, and values them with `books`.

`results` holds the finished run, and `caveats` its notices and assumptions.
"""
