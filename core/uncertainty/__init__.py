"""Sampling error, by the bootstrap or the jackknife."""
