"""The grammar of the ward language, for the parser and for editors."""
