"""What every layer shares: errors, names, matrices, inputs and results."""
