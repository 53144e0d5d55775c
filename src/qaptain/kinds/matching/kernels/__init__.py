"""The kernels of graph matching. Their time and memory grow with the edges."""
