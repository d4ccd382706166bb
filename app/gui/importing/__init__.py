"""Importing files and pasted cells in the window."""

from app.gui.importing.flow import import_files, paste_deals

__all__ = ["import_files", "paste_deals"]
