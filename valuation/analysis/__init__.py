"""How far an estimate can be trusted, and why two scenarios differ."""
