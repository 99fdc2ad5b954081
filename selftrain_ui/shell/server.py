"""The web server around the pages: its extra routes, its start-up and its handler for uncaught errors."""

import gzip
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib.metadata import version
from zlib import crc32

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ..export.library import PAGE_SCRIPTS, chart_library, own_code
from ..hosting import network_addresses, uploads_switch
from ..live.memory_plan import collect_garbage_less_often
from ..live.runners import shared_pool
from . import internals
from .upload_access import refuse_other_uploads

# Browsers keep the library for good, so its name changes with its content.
LIBRARY_URL = f"plotly-{version('plotly')}-{crc32(own_code(PAGE_SCRIPTS).encode()):08x}.js"


@cache
def _gzipped_library() -> bytes:
    return gzip.compress(chart_library(PAGE_SCRIPTS).encode(), compresslevel=4)


def _serve_library(request: Request) -> Response:
    """Send the installed Plotly and the app's chart code, so that no page loads a script from elsewhere."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(chart_library(PAGE_SCRIPTS), headers=headers, media_type="text/javascript")
    return Response(
        _gzipped_library(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
    )


# The second route serves a dashboard that runs under server.baseUrlPath.
ROUTES = [Route(f"/{LIBRARY_URL}", _serve_library), Route(f"/{{base:path}}/{LIBRARY_URL}", _serve_library)]
MIDDLEWARE = [Middleware(refuse_other_uploads)]

internals.prevent_address_lookup(network_addresses)
internals.keep_replies_across_reruns()
internals.ignore_fragment_reruns_of_previous_page()
internals.read_theme_once()
internals.look_up_one_key()
internals.batch_messages()


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Check the operator's settings and start the workers, before the first visitor arrives."""
    uploads_switch()
    shared_pool()
    collect_garbage_less_often()
    yield


def on_error(_: Exception) -> bool:
    """Show one sentence in place of an uncaught error's traceback, which Streamlit has already logged."""
    st.error(
        "This page could not be drawn. Press Reset in the sidebar, or reload. The server's log has the cause."
    )
    return True
