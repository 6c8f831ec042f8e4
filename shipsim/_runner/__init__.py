"""Running many simulations, for studies, fits and forecasts alike: on any cores, and resumably."""
