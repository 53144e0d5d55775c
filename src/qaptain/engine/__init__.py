"""The loop, its workers, and the contracts between them. It knows no kind of problem."""
