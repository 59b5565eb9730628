"""Results for people: plots, pages and stop lists."""
