"""What the page's editor needs to price, check and change a floor."""
