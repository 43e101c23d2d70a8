"""Named sets of settings and edits, side by side."""
