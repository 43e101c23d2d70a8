"""What the other format would raise once bidders adapt.

book → `markets` → `formed` → `fitted` (its `readings`, solved and weighed) → `answer`

docs/methods/forecast-model.md has the equations.
"""
