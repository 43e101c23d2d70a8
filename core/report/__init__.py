"""A study as a report: its contents, and their form in HTML, PDF and LaTeX."""
