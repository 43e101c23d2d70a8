"""The views that rest on the value bands: the papers' benchmarks, what-ifs and equilibria."""
