"""Memory, random numbers, units and small containers."""
