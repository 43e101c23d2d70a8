"""The answer: what another auction format would have done."""
