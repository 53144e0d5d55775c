"""Problems whose answer is a rectangle for each facility: floor plans, and rows of machines."""
