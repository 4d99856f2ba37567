"""Rosters in files."""
