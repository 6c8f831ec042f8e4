"""The SEAIJ model of Wen et al. (2022), by cabin and in its plain form."""
