"""The pictures of relaxflow-plot."""
