"""Steps on the workers of a Dask cluster. Only `link` imports Dask."""
