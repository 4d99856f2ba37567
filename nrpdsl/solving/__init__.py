"""Finds a backend, runs it, and checks what it gives."""
