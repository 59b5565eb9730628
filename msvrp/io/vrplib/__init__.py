"""The text formats of the benchmark libraries."""
