"""Reference figures from the project's own format, from publishers' files and by download."""
