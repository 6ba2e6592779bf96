"""A link's keys and their texts, to and from a URL."""

from collections.abc import Mapping
from urllib.parse import urlencode


def query_string(link: Mapping[str, str]) -> str:
    return urlencode(link, safe=":,/")


def link_of(arguments: Mapping[str, list[bytes]]) -> dict[str, str]:
    """From a request's arguments. Of a repeated key, the last counts."""
    return {key: values[-1].decode(errors="replace") for key, values in arguments.items()}
