"""Where classes live: in SQLite, or in Redis if REDIS_URL is set."""

import os
from pathlib import Path

from platformdirs import user_data_path

from explorer.classroom.stores.base import ClassStore
from explorer.classroom.stores.in_sqlite import SqliteStore

FOLDER_VARIABLE = "OGIVE_DATA_DIR"


def chosen_store() -> ClassStore:
    """This connects to nothing, and makes no file."""
    if url := os.environ.get("REDIS_URL"):
        from explorer.classroom.stores.in_redis import RedisStore

        return RedisStore(url)
    folder = os.environ.get(FOLDER_VARIABLE)
    return SqliteStore((Path(folder) if folder else user_data_path("ogive", appauthor=False)) / "classes.sqlite")
