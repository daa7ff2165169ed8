"""Ways to make electricity: one folder each, behind one interface.

`registry.py` lists them, and `interface.py` says what each must give. A technology opens its
`Resource` (`resource.py`), such as a grid of wind speed. Its `YieldModel` turns each cell of that
into a capacity factor, and its `HourlyModel` turns weather into hours of output.
"""
