"""Each of Streamlit's internals that the shell uses exists, and each patch has its effect."""

import ast
import socket
import sys
from collections import defaultdict
from functools import partial
from types import SimpleNamespace
from unittest.mock import Mock, create_autospec

import pytest
from streamlit import config
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import NewSession
from streamlit.runtime import app_session
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.runtime.state import SafeSessionState
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.testing.v1 import AppTest
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

import selftrain_ui.shell.server  # noqa: F401  (applies the patches)
from selftrain_ui.paths import PACKAGE, ROOT
from selftrain_ui.shell import internals

PUBLIC_MODULES = {"streamlit", "streamlit.typing", "streamlit.errors"}


def streamlit_imports(path):
    """Yield each Streamlit module that a file imports. `from streamlit import x` counts as streamlit.x."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("streamlit"))
        elif isinstance(node, ast.ImportFrom) and node.module == "streamlit":
            yield from (f"streamlit.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("streamlit."):
            yield node.module


def test_one_file_alone_imports_streamlit_s_internals():
    sources = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *PACKAGE.rglob("*.py")]
    importers = [path for path in sources if set(streamlit_imports(path)) - PUBLIC_MODULES]
    assert importers == [PACKAGE / "shell" / "internals.py"]


def test_a_renamed_target_stops_the_start_with_a_remedy(monkeypatch):
    monkeypatch.setattr(internals, "forward_msg_queue", SimpleNamespace())
    with pytest.raises(RuntimeError, match=r"no _LIFECYCLE_MSG_TYPES.*requirements.txt"):
        internals.keep_replies_across_reruns()


def test_checking_an_unknown_origin_opens_no_socket(monkeypatch):
    no_network = Mock(side_effect=OSError)
    monkeypatch.setattr(socket, "socket", no_network)
    monkeypatch.setattr(socket, "getaddrinfo", no_network)
    assert not is_url_from_allowed_origins("http://elsewhere.example")
    no_network.assert_not_called()


def test_no_configuration_file_is_polled(monkeypatch):
    monkeypatch.setattr(bootstrap, "watch_file", watch := Mock())
    monkeypatch.setattr(bootstrap, "_install_config_watchers", bootstrap._install_config_watchers)
    internals.leave_configuration_unwatched()
    bootstrap._install_config_watchers({})
    watch.assert_not_called()
    assert "_install_config_watchers" in bootstrap._prepare_asgi_app_run_context.__code__.co_names


@pytest.mark.parametrize("kind", ["file_urls_response", "backend_operation_response"])
def test_the_reply_to_a_pick_or_a_download_outlives_the_start_of_a_run(kind):
    queue, reply = ForwardMsgQueue(), ForwardMsg(**{kind: {}})
    queue.enqueue(ForwardMsg(navigation={}))
    queue.enqueue(reply)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == [reply]


def test_only_the_current_page_s_fragments_are_rerun():
    session = create_autospec(AppSession, instance=True)
    session._state = session._scriptrunner = None
    for page, fragment in [("old", ""), ("old", "a"), ("new", ""), ("old", "a"), ("new", "b")]:
        AppSession.request_rerun(session, ClientState(page_script_hash=page, fragment_id=fragment))
    started = [call.args[0] for call in session._create_scriptrunner.call_args_list]
    assert [(run.page_script_hash, run.fragment_id) for run in started] == [
        ("old", None),
        ("old", "a"),
        ("new", None),
        ("new", "b"),
    ]


def test_a_page_s_messages_wake_the_event_loop_once_and_arrive_in_order_before_the_next_run():
    session, handled = create_autospec(AppSession, instance=True), []
    session._state = session._scriptrunner = None
    session._event_loop = loop = Mock()
    session._create_scriptrunner.side_effect = lambda *_: handled.append("rerun")
    for message in range(3):
        AppSession._call_soon_on_event_loop(session, partial(handled.append, message))
    (wake,) = loop.call_soon_threadsafe.call_args_list
    wake.args[0]()
    loop.call_later.call_args.args[1]()
    assert handled == [0, 1, 2]
    AppSession._call_soon_on_event_loop(session, partial(handled.append, 3))
    AppSession.request_rerun(session, ClientState())
    assert handled == [0, 1, 2, 3, "rerun"] and loop.call_soon_threadsafe.call_count == 2


def test_the_theme_is_sent_as_configured_and_read_once(monkeypatch):
    reads = Mock(
        side_effect=lambda section: defaultdict(
            type(None), primaryColor="#123456" if section == "a" else None
        )
    )
    monkeypatch.setattr(config, "get_options_for_section", reads)
    for _ in range(2):
        message = NewSession()
        app_session._populate_theme_msg(message.custom_theme.light, "a")
        app_session._populate_theme_msg(message.custom_theme.dark, "b")
        assert message.custom_theme.light.primary_color == "#123456"
        assert not message.custom_theme.HasField("dark")
    assert reads.call_count == 2


def test_a_text_box_and_a_list_keep_their_values_without_a_copy_of_the_session_state(monkeypatch):
    def script():
        import streamlit as st

        st.text_input("n", "5", key="n")
        st.selectbox("preset", ["a", "b"], key="preset")

    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it for good
    monkeypatch.setattr(SafeSessionState, "filtered_state", property(Mock(side_effect=AssertionError)))
    app = AppTest.from_function(script, default_timeout=60).run()
    app.text_input("n").set_value("7").run().selectbox("preset").select("b").run()
    assert not app.exception and (app.session_state["n"], app.session_state["preset"]) == ("7", "b")


def test_uploads_and_their_widgets_state_are_removed_after_the_run(monkeypatch):
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from selftrain_ui.shell.internals import upload_remover

        st.session_state.update(form_gwas=b"rows", context=get_script_run_ctx(), remove=upload_remover())

    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it for good
    state = AppTest.from_function(script, default_timeout=60).run().session_state
    files, session_id = state["context"].uploaded_file_mgr, state["context"].session_id
    files.add_file(session_id, UploadedFileRec("1", "gwas.txt", "text/plain", b"rows"))
    assert files.get_files(session_id, ["1"])
    state["remove"]("form_")
    assert not files.get_files(session_id, ["1"])
    assert "form_gwas" not in state and "context" in state


def test_one_upload_is_removed_and_a_run_says_whether_back_started_it(monkeypatch):
    files = MemoryUploadedFileManager("/upload")
    for file_id in "12":
        files.add_file("tab", UploadedFileRec(file_id, "gwas.txt", "text/plain", b"rows"))
    context = create_autospec(ScriptRunContext, instance=True)
    context.session_id, context.uploaded_file_mgr = "tab", files
    monkeypatch.setattr(internals, "get_script_run_ctx", lambda: context)
    internals.remove_upload("1")
    assert [file.file_id for file in files.get_files("tab", ["1", "2"])] == ["2"]
    assert internals.is_history_navigation() is context.is_history_navigation
