"""What carries work to Dask workers and back. It knows nothing of graphs."""
