"""What the page's editor needs to price and reorder rows."""
