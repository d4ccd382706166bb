"""The application: commands, window, readers, tables, charts and writers."""
