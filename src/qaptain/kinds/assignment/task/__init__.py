"""The QAP as the loop and the methods see it: its normal form, and permutations."""
