"""Reading a problem and its layouts, and the field's own formats."""
