"""Priors, likelihoods and samplers. They know nothing of ships."""
