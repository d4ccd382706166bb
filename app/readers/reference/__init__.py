"""Reference figures from the project's own format, from publishers' files and by download."""

from app.readers.reference.files import looks_like_reference, read_reference
from app.readers.reference.planning import plan_reference

__all__ = ["looks_like_reference", "plan_reference", "read_reference"]
