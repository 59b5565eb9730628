"""The second route store and its annealer, for all that goes beyond plain CVRP."""
