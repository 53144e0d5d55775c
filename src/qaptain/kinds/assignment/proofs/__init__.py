"""What is proven of an answer: by its search, and by more work on the bound."""
