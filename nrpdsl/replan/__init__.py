"""Repairs a published roster with few changes."""
