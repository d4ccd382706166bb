"""Deals from a sheet in the analyst's own layout."""
