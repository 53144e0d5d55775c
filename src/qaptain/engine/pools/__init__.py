"""Where colonies run: on threads, or on a Dask cluster."""
