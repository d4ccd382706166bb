"""Scripts that keep the manual up to date."""
