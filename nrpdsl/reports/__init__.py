"""Rosters and scores as people and programs read them."""
