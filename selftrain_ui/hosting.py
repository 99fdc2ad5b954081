"""Facts about the machine that serves the dashboard, and the choices of the person who runs it."""

import os
import socket
from collections.abc import Iterator, Mapping
from ipaddress import ip_address
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

import psutil

UPLOADS_VARIABLE = "SELFTRAIN_UPLOADS"
MEMORY_VARIABLE = "SELFTRAIN_MEMORY_MB"
MIN_MEMORY_MB = 600
CLOUD_MEMORY_MB = 690  # the least that Streamlit Community Cloud gives an app

_PROXY_HEADERS = ("forwarded", "via", "x-real-ip", "cf-connecting-ip", "true-client-ip")


def uploads_switch() -> bool | None:
    """Return whether the operator has turned uploads on or off for everyone, or None if neither."""
    value = os.environ.get(UPLOADS_VARIABLE, "").strip()
    if value not in ("", "0", "1"):
        raise ValueError(
            f"{UPLOADS_VARIABLE} is {value!r}, but must be 1 (uploads for everyone) or 0 (for nobody). "
            "Leave it unset to offer uploads on this machine only."
        )
    return value == "1" if value else None


def may_upload(peer: str, headers: Mapping[str, str]) -> bool:
    """Return whether the visitor who connects from the address `peer` with these headers may upload."""
    switch = uploads_switch()
    return _is_local_and_direct(peer, headers) if switch is None else switch


def _is_local_and_direct(peer: str, headers: Mapping[str, str]) -> bool:
    """Return whether a request comes from a browser on this machine, with no proxy in between.

    A proxy on this machine also connects from loopback. It shows itself by a header that it adds, or by the
    address that the visitor typed, which is in Host or Origin.
    """
    headers = {name.lower(): value for name, value in headers.items()}
    if any(name in _PROXY_HEADERS or name.startswith("x-forwarded-") for name in headers):
        return False
    host = headers.get("host", "")
    try:
        same_origin = urlsplit(headers.get("origin", f"//{host}")).netloc == host
        return same_origin and _is_loopback(peer) and _is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:  # a header holds no address
        return False


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False


def available_memory(root: Path = Path("/")) -> int:
    """Return the bytes that the dashboard's processes may use together.

    That is the operator's figure if there is one, and otherwise the smallest of the machine's memory and the
    limits of its container. `root` is the folder that holds proc/ and sys/.
    """
    if not (value := os.environ.get(MEMORY_VARIABLE, "").strip()):
        return min([psutil.virtual_memory().total, *_cgroup_limits(root)])
    if not value.isdecimal() or int(value) < MIN_MEMORY_MB:
        raise ValueError(
            f"{MEMORY_VARIABLE} is {value!r}, but must be a whole number of megabytes, at least "
            f"{MIN_MEMORY_MB}. Leave it unset to use the machine's or the container's memory."
        )
    return int(value) * 10**6


def _cgroup_limits(root: Path) -> Iterator[int]:
    """Yield the memory limits of this process's Linux control group and of the groups above it."""
    mount = root / "sys/fs/cgroup"
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:  # cgroup v2
            folder, names = mount, ["memory.max", "memory.high"]
        elif "memory" in controllers.split(","):
            folder, names = mount / "memory", ["memory.limit_in_bytes"]
        else:
            continue
        # A container often sees its own group at the top, whatever the path says.
        group = PurePosixPath(path.lstrip("/"))
        texts = (_read(folder / level / name) for level in (group, *group.parents) for name in names)
        yield from (int(text) for text in texts if text.isdecimal())  # "max" means no limit


def _read(path: Path) -> str:
    """Return a file's text, or nothing if this system has no such file."""
    try:
        return path.read_text(encoding="utf-8").strip()
    except OSError:
        return ""


def network_addresses() -> list[str]:
    """Return this machine's IPv4 addresses on its networks, read from the interfaces that are up."""
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    return [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up
        and entry.family == socket.AF_INET
        and not entry.address.startswith(("127.", "169.254."))
    ]
