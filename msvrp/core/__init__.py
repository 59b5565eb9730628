"""The compiled core: integer costs, depot 0, customers renumbered along space."""
