"""The views that test the results: all checks, diagnostics, sensitivity and scenarios."""
