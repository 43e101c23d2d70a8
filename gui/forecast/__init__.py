"""The views of the forecast: the answer, its fit, who gains, and policies."""
