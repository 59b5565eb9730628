MOVES: tuple[str, ...]
