"""How Nigeria's load moves through the day."""

# National unsuppressed load in 2016 by hour from midnight, over its mean. From a public series
# whose producer is not named (reported).
NATIONAL_DAY = (
    0.88, 0.87, 0.86, 0.88, 0.92, 1.00, 1.06, 1.05, 1.03, 1.00, 0.98, 0.98,
    0.99, 0.99, 1.01, 1.02, 1.04, 1.06, 1.13, 1.13, 1.12, 1.07, 1.01, 0.93,
)  # fmt: skip
