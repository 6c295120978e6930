"""Downloading one file of bounded size."""

import http.client
import urllib.request

from ffp.errors import FFPError

MAX_BYTES = 2**28


def download(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=30) as response:
            data = response.read(MAX_BYTES + 1)
            if response.length and len(data) <= MAX_BYTES:  # what was announced and has not come
                whole = len(data) + response.length
                raise ConnectionError(f"it was cut short, at {len(data):,} of {whole:,} bytes")
            return data
    except (OSError, http.client.HTTPException) as error:
        raise FFPError(
            f"cannot download {url}: {error}. Get it another way and pass it with --from."
        ) from None
