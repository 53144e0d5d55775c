"""The paper's bacterial foraging algorithms, and their classic forms."""
