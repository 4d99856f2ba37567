"""The ward and the roster, close to what the user wrote."""
