"""Reading a warehouse and its layouts."""
