"""What the other format would raise once bidders adapt. docs/forecast-model.md has the equations.

book → `markets` → `formed` → `fitted` (its `readings`, solved and weighed) → `answer`
"""
