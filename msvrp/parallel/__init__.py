"""Processors, threads and Dask."""
