"""Distances and driving times that come beside a table of stops."""
