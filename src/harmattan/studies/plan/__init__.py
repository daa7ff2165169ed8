"""`plan`: the cheapest national system for one year, at each share of renewables.

`study.run_plan` takes these steps:

1. `demand`, `areas` and `existing` give the load, the areas that are joined by lines, and today's
   plants and lines. `assembly` prices them at one discount rate, as a `system.NationalSystem`.
2. `planning` finds one plan. It has `sizing` choose what to build on the representative `days`,
   and `year` run that through all 8,760 hours. It then adds the days that failed, and sizes again.
   It keeps the cheapest `trial`, or their blend.
   Sizing and the year are linear programmes (`programme`) with the same rules of `operation`.
3. `outcome` costs each plan, `results` puts them in tables, and `caveats` gives their limits.
"""
