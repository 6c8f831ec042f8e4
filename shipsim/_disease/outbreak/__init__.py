"""The outbreak rule, compiled. Times are in days since the voyage began, unless named."""
