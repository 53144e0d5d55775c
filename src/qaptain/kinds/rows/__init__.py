"""The methods for floor plans and for rows."""
