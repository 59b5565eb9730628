"""Distances, times and the shapes of routes on real roads, from OSRM."""
