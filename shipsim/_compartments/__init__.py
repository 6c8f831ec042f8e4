"""The compartment models, as equations: they know nothing of files, studies or fits."""
