"""Results as titled, formatted tables, shared by the window, commands and report."""
