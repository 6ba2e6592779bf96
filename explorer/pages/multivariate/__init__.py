"""The multivariate page: binormal, multinormal, and counts in three categories."""
