"""The methods that the paper's are compared with."""
