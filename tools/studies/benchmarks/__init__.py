"""One module for each block of doc/performance.md."""
