"""Every use of Streamlit's internals. None of them has a public replacement in the required version.

tests/ui/shell/test_internals.py checks that each target exists and that each patch has its effect. Run it
before allowing a newer Streamlit in requirements.txt.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial, wraps
from types import SimpleNamespace
from typing import Any, cast
from weakref import WeakKeyDictionary

from streamlit import net_util
from streamlit.elements.widgets import selectbox, text_widgets
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session, forward_msg_queue
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import get_session_state
from streamlit.web import bootstrap

_BATCH_SECONDS = 0.01


def _replace(owner: object, name: str, replacement: object) -> None:
    """Replace an attribute. If Streamlit has renamed it, fail, so that no patch is silently lost."""
    if not hasattr(owner, name):
        raise RuntimeError(
            f"This version of Streamlit has no {name}, which selftrain relies on. Install the version "
            "that selftrain requires: pip install -r requirements.txt"
        )
    setattr(owner, name, replacement)


def prevent_address_lookup(local_addresses: Callable[[], list[str]]) -> None:
    """Stop Streamlit from asking an outside service for this machine's public address.

    It would do so when it listens on every interface, and when a request has an unknown origin.
    """
    _replace(net_util, "get_external_ip", lambda: None)
    _replace(net_util, "get_internal_ip", lambda: next(iter(local_addresses()), None))


def leave_configuration_unwatched() -> None:
    """Stop Streamlit from polling each place for a config.toml five times a second, even in an empty room."""
    _replace(bootstrap, "_install_config_watchers", lambda _: None)


def keep_replies_across_reruns() -> None:
    """Keep the server's replies to a file pick and to a download request until they have been sent.

    The start of a rerun drops most unsent messages, and the browser would wait for these two for ever.
    """
    kept: frozenset[str] = getattr(forward_msg_queue, "_LIFECYCLE_MSG_TYPES", frozenset())
    replies = {"file_urls_response", "backend_operation_response"}
    _replace(forward_msg_queue, "_LIFECYCLE_MSG_TYPES", kept | replies)


def ignore_fragment_reruns_of_previous_page() -> None:
    """Drop a request to rerun a fragment of a page that the visitor has already left.

    A slow browser can send one after its request for the next page. Answering it blanks the whole app.
    """
    request_rerun = AppSession.request_rerun
    current_pages: WeakKeyDictionary[AppSession, str] = WeakKeyDictionary()

    @wraps(request_rerun)
    def guarded(self: AppSession, client_state: ClientState | None, *args: Any, **kwargs: Any) -> None:
        if client_state is not None:
            page = client_state.page_script_hash  # empty in a session's first request
            if not client_state.fragment_id:
                current_pages[self] = page
            elif current_pages.get(self) and page != current_pages[self]:
                return
        request_rerun(self, client_state, *args, **kwargs)

    _replace(AppSession, "request_rerun", guarded)


def is_history_navigation() -> bool:
    """Return whether the browser's Back or Forward started this run."""
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def remove_upload(file_id: str) -> None:
    """Delete one of the current session's uploads, whose widget is no longer there to do it."""
    if context := get_script_run_ctx():
        files = cast(MemoryUploadedFileManager, context.uploaded_file_mgr)
        files.remove_file(context.session_id, file_id)


def read_theme_once() -> None:
    """Stop Streamlit from searching all its options for the six sections of the theme at every run."""
    populate = app_session._populate_theme_msg

    @cache
    def theme(section: str) -> bytes:
        populate(message := CustomThemeConfig(), section)
        return message.SerializeToString()

    def copy_theme(message: CustomThemeConfig, section: str = "theme") -> None:
        if options := theme(section):
            message.MergeFromString(options)

    _replace(app_session, "_populate_theme_msg", copy_theme)


def look_up_one_key() -> None:
    """Stop each text box and drop-down list from copying the whole session state to look up its own key."""

    def uncopied() -> SimpleNamespace:
        return SimpleNamespace(filtered_state=get_session_state())

    for module in (selectbox, text_widgets):
        _replace(module, "get_session_state", uncopied)


def batch_messages() -> None:
    """Hand a page's elements to the server's event loop several at a time.

    Streamlit wakes the loop for each of a page's fifty or so messages, and each time the loop visits every
    session. A session's backlog is handled before its next rerun, which would otherwise discard it.
    """
    call_soon, request_rerun = AppSession._call_soon_on_event_loop, AppSession.request_rerun
    backlogs: WeakKeyDictionary[AppSession, _Backlog] = WeakKeyDictionary()

    def add(self: AppSession, callback: Callable[[], None]) -> None:
        backlog = backlogs.get(self) or backlogs.setdefault(self, _Backlog())
        backlog.callbacks.append(callback)
        if not backlog.is_scheduled:
            backlog.is_scheduled = True
            call_soon(self, partial(self._event_loop.call_later, _BATCH_SECONDS, backlog.run))  # type: ignore[arg-type]

    @wraps(request_rerun)
    def after_backlog(self: AppSession, *args: Any, **kwargs: Any) -> None:
        if backlog := backlogs.get(self):
            backlog.run()
        request_rerun(self, *args, **kwargs)

    _replace(AppSession, "_call_soon_on_event_loop", add)
    _replace(AppSession, "request_rerun", after_backlog)


@dataclass
class _Backlog:
    """The callbacks that one session's script has left for the event loop, in order."""

    callbacks: deque[Callable[[], None]] = field(default_factory=deque)
    is_scheduled: bool = False

    def run(self) -> None:
        self.is_scheduled = False  # This comes first, so that a callback added meanwhile is never stranded.
        while self.callbacks:
            self.callbacks.popleft()()


def upload_remover() -> Callable[[str], None]:
    """Return a function that deletes the current session's uploads, and that works after it has closed.

    The function takes the prefix of the upload widgets' keys, because their state holds the files too.
    """
    context = get_script_run_ctx()

    def remove(key_prefix: str) -> None:
        if context is not None:
            context.uploaded_file_mgr.remove_session_files(context.session_id)
            for key in context.session_state.filtered_state:
                if key.startswith(key_prefix):
                    del context.session_state[key]

    return remove
