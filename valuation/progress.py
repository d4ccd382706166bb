"""How long work reports on itself."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the share done, from 0 to 1, and what is happening. It raises to cancel the work.
Progress: TypeAlias = Callable[[float, str], None]
