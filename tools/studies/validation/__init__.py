"""One module for each block of doc/validation.md."""
