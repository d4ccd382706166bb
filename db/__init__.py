"""The study file: what it holds, how it changes, and its history."""

from db.change import Change
from db.contents import Contents
from db.errors import StudyError
from db.study import Study

__all__ = ["Change", "Contents", "Study", "StudyError"]
