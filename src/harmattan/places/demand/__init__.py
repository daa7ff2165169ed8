"""Work out each region's average electricity demand in MW, with its population and GDP.

The way in is `by_region.region_figures`. In Nigeria, demand is always worked out for the states
first, and smaller regions then get a share of their states':

1. Take each state's population and GDP from the user's table, else from the bundled one
   (`state_inputs.py`).
2. Model each state's demand (`models.py`), as `demand.model` chooses:
   - "formula": population^a x GDP^b (`formula.py`), scaled so that one reference state has its
     known demand;
   - "offtake": what each distribution company takes from the grid, shared among its states by
     population.
   Both grow to `demand.target_year`, if it is set (`tables.py`). A demand in the user's table
   replaces the model's, and is not grown. Last, `demand.national_total_mw` scales all the states.
3. Share each state's figures among the regions that are not whole states (`shares.py`). A region's
   *claim* is the fraction of a state's people that it seems to hold. It comes from the first of:
   - the regions' own populations, from the table or the boundary file;
   - a population grid (`population.py`);
   - the bundled shares of local government areas, or LGAs (`lga_shares.py`);
   - area.
   `coverage.py` decides how much of the state its regions stand for together, and the claims are
   scaled to add up to that. A figure that the user gave for a region replaces its share.
4. Warn of settings that had no effect (`idle_settings.py`).

Outside Nigeria there are no states to share from. So `abroad.py` replaces steps 1 to 3: it applies
the formula to the user's own figures for each region.

A study that needs no demand calls `by_region.local_prices` instead, for prices alone.

Names used throughout:

- `figures` is the user's table, already matched to states and to regions (`places.region_table`).
- `states` has a row for each of the 36 states and the FCT. `own` has the user's figures for each
  region. In both, a figure that is not known is NaN, or its column is absent.
- A matrix such as `land`, `shares` or `claims` has a row for each region and a column for each
  state. `Regions.state_shares` is the share of each region's area that lies in each state.
- A region's `zone` is its state, unless it is a state itself. Then it is its geopolitical zone.
- The *reference* state is Rivers, at the 2020 study's 1,035.5 MW, unless the user names another.
- The *base year* is that of the population figures.
"""
