"""Okabe and Ito's palette, which colour-blind readers can tell apart."""

BLUE, SKY, ORANGE, RED = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREEN, PURPLE, GREY = "#009E73", "#CC79A7", "#8A8A8A"
AMBER = "#B97A00"
"""An orange that is dark enough for text."""
OF_SERIES = (BLUE, RED, GREY, GREEN, ORANGE, PURPLE)

INK, ACCENT = "ink", "accent"
"""Stand for the colour of text, and for a blue that shows well, on whichever ground a plot has."""


def on_ground(colour: str, *, ink: str = "#000000", is_dark: bool = False) -> str:
    """The colour to paint with, by default on white paper."""
    return {INK: ink, ACCENT: SKY if is_dark else BLUE}.get(colour, colour)
