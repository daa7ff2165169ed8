"""Physics and demand, as pure array functions."""
