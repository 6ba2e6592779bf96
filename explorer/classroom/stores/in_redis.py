"""Classes in Redis, for workers on many machines.

A class has three keys that expire together: its revision, its entries, and the revision of each entry.
"""

import contextlib
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from redis import RedisError
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from explorer.classroom.limits import KEPT_MS
from explorer.classroom.stores.base import Away, Changes, now
from explorer.text.parsing import InputError

PREFIX = "ogive:1"
"""With the version of this layout."""
CLASSES, CHANNEL = f"{PREFIX}:classes", f"{PREFIX}:changes"
PATIENCE = 4
"""Seconds."""

READ = """
local found = {redis.call('GET', KEYS[1]) or '0'}
for _, name in ipairs(redis.call('ZRANGEBYSCORE', KEYS[3], '(' .. ARGV[1], '+inf')) do
    table.insert(found, name)
    table.insert(found, redis.call('HGET', KEYS[2], name))
end
return found
"""

COMMIT = """
local code, seen, revision, expiry, is_last, channel = unpack(ARGV, 1, 6)
if (redis.call('GET', KEYS[1]) or '0') ~= seen then return 0 end
redis.call('SET', KEYS[1], revision)
if is_last == '1' or seen == '0' then redis.call('DEL', KEYS[2], KEYS[3]) end
for i = 7, #ARGV, 2 do
    redis.call('HSET', KEYS[2], ARGV[i], ARGV[i + 1])
    redis.call('ZADD', KEYS[3], revision, ARGV[i])
end
if is_last == '1' then redis.call('ZREM', KEYS[4], code) else redis.call('ZADD', KEYS[4], revision, code) end
for i = 1, 3 do redis.call('PEXPIREAT', KEYS[i], expiry) end
redis.call('PUBLISH', channel, code)
return 1
"""


def _keys(code: str) -> list[str]:
    return [f"{PREFIX}:{code}:{part}" for part in ("revision", "entries", "written")]


@contextlib.contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except (RedisError, OSError) as error:
        raise Away(f"cannot use Redis: {error}") from None


class RedisStore:
    def __init__(self, url: str) -> None:
        # A command that the library repeated by itself could be carried out twice.
        options: dict[str, Any] = {"retry": Retry(NoBackoff(), 0), "decode_responses": True, "protocol": 2}
        options |= {"socket_timeout": PATIENCE, "socket_connect_timeout": PATIENCE}
        try:
            # A host's smallest plan allows about twenty connections.
            self._redis = Redis.from_pool(BlockingConnectionPool.from_url(url, max_connections=4, **options))
        except ValueError:
            raise InputError("REDIS_URL is not an address such as redis://localhost:6379/0") from None
        self._read, self._commit = map(self._redis.register_script, (READ, COMMIT))

    async def read(self, code: str, since: int) -> Changes:
        with _reaching():
            revision, *flat = await self._read(_keys(code), [since])
        return Changes(int(revision), dict(zip(flat[::2], flat[1::2], strict=True)))

    async def commit(self, code: str, seen: int, changes: Changes, is_last: bool = False) -> bool:
        head: list[str | int] = [code, seen, changes.revision, changes.revision + KEPT_MS, int(is_last), CHANNEL]
        with _reaching():
            return bool(await self._commit([*_keys(code), CLASSES], [*head, *chain(*changes.entries.items())]))

    async def count(self) -> int:
        with _reaching():
            return int(await self._redis.zcount(CLASSES, now() - KEPT_MS, "+inf"))

    async def watch(self, tell: Callable[[str | None], None]) -> None:
        with _reaching():
            async with self._redis.pubsub() as listener:
                await listener.subscribe(CHANNEL)
                is_silent = False
                while (message := await listener.get_message(timeout=PATIENCE / 2)) or not is_silent:
                    if is_silent := message is None:
                        await listener.ping()
                    elif message["type"] != "pong":
                        tell(message["data"] if message["type"] == "message" else None)
        raise Away("Redis does not answer")

    async def sweep(self) -> None:
        with _reaching():
            await self._redis.zremrangebyscore(CLASSES, 0, now() - KEPT_MS)

    async def close(self) -> None:
        with _reaching():
            await self._redis.aclose()
