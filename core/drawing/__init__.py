"""Plots, each described once as a `Scene` that the window, the reports and notebooks paint."""
