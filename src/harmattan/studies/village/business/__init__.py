"""The business case of a mini-grid: the tariff or grant at which its owner earns enough."""
