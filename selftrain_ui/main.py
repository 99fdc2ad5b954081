"""The script behind every page: the menu, the styles, the shared controls and the link."""

import streamlit as st

from selftrain_ui.live.runners import shared_pool
from selftrain_ui.shell import address, navigation, session, sidebar, styles, watcher

page, view = navigation.menu()

with shared_pool().drawing():
    address.read(view)
    session.begin(view)
    st.html(styles.for_page(view, session.stored()))
    watcher.watch(view)
    try:
        page.run()  # The page comes first, so that its charts reach the browser before the sidebar does.
    finally:
        sidebar.draw(view)
        address.write(view)
