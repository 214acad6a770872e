"""A page and a workbook for each year."""
