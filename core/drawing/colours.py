"""Okabe and Ito's palette, which colour-blind readers can tell apart."""

BLUE, SKY, ORANGE, RED = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREEN, PURPLE, GREY = "#009E73", "#CC79A7", "#8A8A8A"
OF_SERIES = (BLUE, RED, GREY, GREEN, ORANGE, PURPLE)
