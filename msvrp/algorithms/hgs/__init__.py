"""Hybrid Genetic Search, without and with the paper's guidance."""
