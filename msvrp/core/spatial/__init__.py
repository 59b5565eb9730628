"""What lies near what: neighbour lists, and clusters of routes."""
