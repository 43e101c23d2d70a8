"""The common-value model of Février, Préget and Visser, as in Marszalec (2016)."""
