"""Read the resource grids once, and site one plant of each technology in each place.

A plant's NPV per kW is linear in its capacity factor and in its distance to the power network. So
finance does not need the cells, only each region's area by capacity factor and by distance. This
package makes that small summary in one pass, and chooses each plant's land from it. The result is
an `Assessment`, which the studies value at any rate or tariff without reading a grid again.

Steps for regions, from `region_plants.assess_regions`:

1. Price each plant (`economics.py`), and state what to site it for (`goals.py`). A model and its
   `Goal` make a `SurveyJob`. Jobs on the same grid share a `SurveyPlan` (`jobs.py`).
2. Cut the grid into chunks, with one dask task for each (`region_means.py`, `task_graph.py`).
3. In each task, list the cells that the regions cover, with their areas, exclusions and distances
   (`covered_cells.py`). Then reduce them to one `Tally` for each job (`chunks.py`). It holds:
   - land with data, and land that is excluded (`areas.py`);
   - all the eligible land, in bins from cheapest to dearest (`histogram.py`);
   - with a network, finer bins of the land that a plant could take (`contenders.py`);
   - the best single cells, which are listed as best locations (`peaks.py`);
   - a thinned copy of the resource and the output, for the map (`preview.py`).
4. Add the tallies together (`tally.py`).
5. Fill each region's demand from its cheapest land, up to its land limit (`merit_order.py`). That
   gives a `Survey` (`task_graph.py`), from which `region_plants.py` sizes the plant.
6. If several turbines are on offer, keep the cheapest in each place (`choice.py`). The result is an
   `Assessment` (`assessment.py`). Its means of slowly varying values, such as wind shear, come from
   `sample_points.py`.

There are three other ways in:

- `site_plants.assess_sites` gives an `Assessment` of points. It reads only the cell under each.
- `region_means.map_quantity` runs steps 2 to 4 for any quantity, and gives its mean by region.
- `cell_dataset.cell_dataset` reads the grid again, to export each cell's NPV and LCOE.

Words used here:

- *Eligible* land has data and is not excluded.
- *Output* is what a model gives for a cell. For a plant it is the net capacity factor.
- `Cells` holds a model's `resource` and `output`. Its `original` is 0 where a gap in the data was
  filled from nearby cells, and 1 elsewhere.
- *Listable* land may be named as a best location. It is away from parks, and from the rough borders
  of the bundled states. The rest of the eligible land still counts towards the plant.
- The *page* is the interactive report, which works out the finance again in the browser.
- *Energy* in km² is area x capacity factor. Times the plant's MW per km², it is average MW.
- The *distance weight* `w` is the cost of 1 km of line as a share of the plant's other costs. LCOE
  rises with `(1 + w x km) / capacity factor`. That is a cell's *cost*; its inverse is its *merit*.
- `w` depends on the discount rate and the plant's price, which the report's sliders change. So with
  a network, plants are sited for a *ladder* of weights 1% apart. Each weight is a *rung*.
- *Source* cells are the resource grid's own. They are *split* into finer cells where exclusions or
  a network need more detail. A *run* is a stretch of one row that one region covers evenly.
"""
