"""Widgets and plot parts that the views share."""
