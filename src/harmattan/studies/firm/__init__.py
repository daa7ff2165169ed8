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

Words used here:

- A *system* is what a place could build. A *design* is one choice of sizes for it.
- A *question* is one pair of a discount rate and a target share. Most arrays have a row for each.
- A generator's size in `Designs.sizes` is its *output*, which is not the MW built. It is the MW of
  the plant that `screen` sites there which would make the same energy. A larger plant takes poorer
  land, and needs more MW. `System.costs` gives the MW. The battery's size is in usable MWh.
- An `Offer` is one technology in one place: its prices, and its `Plot` of land, best first.
- Three shares are kept apart. `target_share` is what the user asked for. `load_share`, which the
  results call `demand_met`, is the part of the load that a design is sized for. It is under 1 only
  where land is short. `served_share` is how much of that part the design serves.
- *Profiles* are a place's hours of load, and of output per MW.
"""
