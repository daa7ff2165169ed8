"""Cash flows, as pure array functions. Rates are fractions; index 0 is year 0."""
