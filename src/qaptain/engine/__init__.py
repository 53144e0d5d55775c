"""What every method shares: the loop, its workers, and the contracts between them."""
