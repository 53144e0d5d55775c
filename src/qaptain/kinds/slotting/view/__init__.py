"""A slotting in a terminal, in a workbook and on a page."""
