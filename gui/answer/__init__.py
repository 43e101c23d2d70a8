"""The forecast, and how well its model fits."""
