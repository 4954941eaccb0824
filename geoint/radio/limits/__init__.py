"""Masks and thresholds, as data with their sources."""
