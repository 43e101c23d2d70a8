"""Okabe and Ito's palette, which colour-blind readers can tell apart."""

BLUE, SKY, ORANGE, RED = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREEN, PURPLE, GREY = "#009E73", "#CC79A7", "#8A8A8A"
AMBER = "#B97A00"
"""An orange that is dark enough for text."""
OF_SERIES = (BLUE, RED, GREY, GREEN, ORANGE, PURPLE)


OF_STATUSES = {
    "ok": (BLUE, 0.45, "Value to the bidder"),
    "filled": (SKY, 0.35, "Value, with an end not identified"),
    "capped": (GREY, 0.3, "Value, with no limit found"),
    "crossed": (RED, 0.55, "Estimates cross"),
}
"""A cell's colour, its opacity, and what that means."""
OF_MARKET = {"Reference": GREEN, "Close": PURPLE}
