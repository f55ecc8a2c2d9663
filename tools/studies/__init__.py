"""The full-size measurements behind doc/validation.md and doc/performance.md."""
