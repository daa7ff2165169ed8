"""What it costs to serve a share of the load, hour by hour."""
