"""What the other format would raise once bidders adapt. docs/forecast-method.md explains how."""
