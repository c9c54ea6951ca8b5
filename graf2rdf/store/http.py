"""Talking to a server: credentials from the environment, retries, and clear errors."""

import os
import re
import time
from collections.abc import Mapping
from contextlib import closing
from typing import IO, Self

import httpx

from graf2rdf import __version__
from graf2rdf.problems import DataError, UsageError
from graf2rdf.store.results import QueryTimeout

PAUSES = (0.5, 2.0, 8.0)
"""Seconds before each further attempt."""

_PATIENCE = 900  # seconds of silence in a load; a query may think for as long as it likes
_PASSING = {408, 429, 502, 503, 504}
_CREDENTIALS = "Set GRAF2RDF_USER and GRAF2RDF_PASSWORD, or GRAF2RDF_TOKEN."


class RefusalError(DataError):
    """The server understood a request, and would not or could not do it."""

    status = 0


class Server:
    """One URL. Credentials go out only once it asks for them, and redirects are not followed."""

    def __init__(self, url: str) -> None:
        if "@" in url.partition("://")[2].partition("?")[0].partition("/")[0]:
            raise UsageError(f"a URL must hold no user name or password. {_CREDENTIALS}")
        try:
            self.url = httpx.URL(url)
        except httpx.InvalidURL:
            raise UsageError("the URL is not well formed") from None
        self.label = re.split("[?#]", url)[0]  # some servers take a key in the query string
        self.client = httpx.Client(headers={"User-Agent": f"graf2rdf/{__version__}"})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()

    def send(
        self,
        method: str,
        answer: IO[bytes],
        *,
        graph: str = "",
        content: bytes = b"",
        headers: Mapping[str, str] | None = None,
        timeout: float | None = None,
    ) -> httpx.Headers:
        """Send a request that may be repeated, and leave the whole body in `answer`.

        Raises RefusalError for an error status, QueryTimeout, and DataError if no answer comes.
        """
        url = self.url.copy_merge_params({"graph": graph}) if graph else self.url
        deadline = time.monotonic() + (timeout or float("inf"))
        pauses = list(PAUSES)
        while (left := deadline - time.monotonic()) > 0:
            waits = httpx.Timeout(
                left if timeout else None if method == "POST" else _PATIENCE, connect=min(left, 20)
            )
            request = self.client.build_request(
                method, url, content=content, headers=headers, timeout=waits
            )
            try:
                response = self._exchange(request, answer, deadline)
            except httpx.HTTPError as error:
                # The text of a protocol error of ours may quote a header.
                cause = "" if isinstance(error, httpx.LocalProtocolError) else f": {error}"
                failure = DataError(f"gives no answer{cause}", self.label, 0, "Is it running?")
                asked = ""
            else:
                if response.is_success:
                    return response.headers
                if response.status_code in (401, 403) and self._sign_in(response):
                    continue
                failure, asked = (
                    self._refusal(response, answer),
                    response.headers.get("retry-after", ""),
                )
                if response.status_code not in _PASSING and "deadlock" not in failure.problem.cause:
                    raise failure
            if time.monotonic() >= deadline:
                break
            if not pauses:
                raise failure
            pause = max(
                pauses.pop(0), min(int(asked), 60) if re.fullmatch("[0-9]{1,9}", asked) else 0
            )
            if time.monotonic() + pause >= deadline:
                raise failure
            time.sleep(pause)
        raise QueryTimeout.after(timeout or 0)

    def _exchange(
        self, request: httpx.Request, answer: IO[bytes], deadline: float
    ) -> httpx.Response:
        answer.seek(0)
        answer.truncate()
        with closing(self.client.send(request, stream=True)) as response:
            for chunk in response.iter_bytes():
                answer.write(chunk)
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("")
        answer.seek(0)
        return response

    def _sign_in(self, response: httpx.Response) -> bool:
        """Whether there are credentials that have not been tried."""
        if self.client.auth or "authorization" in self.client.headers:
            return False
        user, password, token = _credentials()
        if token:
            self.client.headers["Authorization"] = "Bearer " + token.strip()
        elif user and response.headers.get("www-authenticate", "").lower().startswith("digest"):
            self.client.auth = httpx.DigestAuth(user, password)
        elif user:
            self.client.auth = httpx.BasicAuth(user, password)
        return bool(token or user)

    def _refusal(self, response: httpx.Response, answer: IO[bytes]) -> DataError:
        cause = (
            f"answers {response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}"
        )
        if response.status_code in (401, 403):
            tried = "The credentials in the environment were not accepted."
            return DataError(cause, self.label, 0, tried if any(_credentials()) else _CREDENTIALS)
        if response.is_redirect:
            said = "moved to " + response.headers.get("location", "").partition("?")[0]
        else:
            said = answer.read(4000).decode(errors="replace").strip()
        sent = response.request.headers.get("authorization", "").partition(" ")[2]
        for secret in filter(None, (sent, *_credentials()[1:], *self.url.params.values())):
            said = said.replace(secret, "...")
        if "html" in response.headers.get("content-type", "") and not response.is_redirect:
            said = re.sub("<[^>]*>", " ", said)
        else:
            said = said.partition("\n")[0]
        said = "".join(filter(str.isprintable, " ".join(said.split())))[:300]
        error = RefusalError(f"{cause}: {said}" if said else cause, self.label)
        error.status = response.status_code
        return error


def _credentials() -> list[str]:
    return [os.environ.get(f"GRAF2RDF_{name}", "") for name in ("USER", "PASSWORD", "TOKEN")]
