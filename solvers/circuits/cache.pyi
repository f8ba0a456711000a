class Cache:
    count: int
    hits: int
    evictions: int
    def __init__(self, most_bytes: int) -> None: ...
