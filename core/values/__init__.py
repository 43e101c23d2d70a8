"""Estimators of bidders' values, and the band that each ends in."""
