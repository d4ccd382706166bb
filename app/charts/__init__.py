"""Results as matplotlib figures, shared by the window and the report."""
