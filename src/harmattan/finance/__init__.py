"""Cash flows, as pure array functions. Rates are fractions a year, and index 0 is year 0.

- `discounting.py` has present values and the timing of replacements.
- `ledger.py` converts streams of cash between currencies, and between real and nominal money.
- `schedule.py` uses the ledger to turn financial terms into multipliers for each year.
- `plant.py` applies those to one kW of plant, for NPV, LCOE, break-even prices and debt cover.
- `returns.py` finds IRR and payback, and `roots.py` solves for the other break-even values.

The *hard* currency is the dollar, and the *local* one is the country's own.
"""
