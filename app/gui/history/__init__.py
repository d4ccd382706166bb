"""The History page, a deal's history, and restoring a backup."""
