"""Every counterfactual with its interval, and who gains and loses."""
