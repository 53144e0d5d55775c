"""Large problems with few flows, searched without any n x n matrix."""
