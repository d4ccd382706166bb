"""The Reference data page, and bringing figures into the study from the window."""
