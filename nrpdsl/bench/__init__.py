"""Compares backends on many wards."""
