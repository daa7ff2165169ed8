"""A mini-grid's business case as a workbook of live formulas."""
