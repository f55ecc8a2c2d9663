"""Reading, judging and drawing the output of relaxflow."""
