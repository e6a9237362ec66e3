"""The real parts of a desktop, started for one test or benchmark and reachable by nobody else."""

import contextlib
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

PATIENCE_SECONDS = 30


def wait_until(holds: Callable[[], object], what: str) -> None:
    end = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        if time.monotonic() > end:
            raise AssertionError(f"Waited in vain until {what}")
        time.sleep(0.03)


@contextlib.contextmanager
def started(*words: str, **options: Any) -> Iterator["subprocess.Popen[Any]"]:
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()


@contextlib.contextmanager
def session() -> Iterator[Path]:
    """An empty runtime folder, with no display, bus or PipeWire of the user's."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ):
        for name in ("XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR", "XDG_STATE_HOME",
                     "XDG_CONFIG_HOME"):
            os.environ[name] = folder
        for bus in ("SESSION", "SYSTEM"):
            os.environ[f"DBUS_{bus}_BUS_ADDRESS"] = f"unix:path={folder}/bus"
        os.environ["PIPEWIRE_REMOTE"] = "pipewire-0"
        os.environ.pop("DISPLAY", None)
        os.environ.pop("WAYLAND_DISPLAY", None)
        yield Path(folder)


def wait_for_pipewire(words: str) -> None:
    def dump() -> str:
        return subprocess.run(["pw-dump"], capture_output=True, text=True, timeout=20).stdout

    wait_until(lambda: words in dump(), f"PipeWire shows {words}")


@contextlib.contextmanager
def pipewire() -> Iterator["subprocess.Popen[Any]"]:
    """It needs a session."""
    bus = f"--address={os.environ['DBUS_SESSION_BUS_ADDRESS']}"
    with started("dbus-daemon", "--session", bus, stderr=subprocess.DEVNULL):
        wait_until(Path(os.environ["XDG_RUNTIME_DIR"], "bus").exists, "the bus is up")
        with started("pipewire", stderr=subprocess.DEVNULL) as daemon:
            wait_for_pipewire("PipeWire:Interface:Core")
            with started("wireplumber", stderr=subprocess.DEVNULL):
                wait_for_pipewire("WirePlumber")
                yield daemon


def client(count: int, rest: str) -> list[str]:
    """The words of a program that reads so many frames of the camera, into `rest`. WirePlumber
    links no client that leaves its media type open."""
    return (f"gst-launch-1.0 -q pipewiresrc target-object=bokehblur num-buffers={count} !"
            f" video/x-raw ! {rest}").split()


@contextlib.contextmanager
def display(width: int, height: int) -> Iterator[None]:
    """It needs a session."""
    with started("Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0",
                 f"{width}x{height}x24", "-fbdir", os.environ["XDG_RUNTIME_DIR"],
                 stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout
        with mock.patch.dict(os.environ, DISPLAY=f":{server.stdout.readline().strip()}"):
            yield


def get_screen_file() -> Path:
    """The display's live pixels are at the end of this file, as BGRx."""
    return Path(os.environ["XDG_RUNTIME_DIR"], "Xvfb_screen0")


def xdotool(words: str) -> str:
    return subprocess.check_output(["xdotool", *words.split()], text=True,
                                   timeout=PATIENCE_SECONDS).strip()


def find_window() -> str:
    """It also gets the keyboard, since no window manager gives it that."""
    window = xdotool("search --sync --onlyvisible --name ^bokehblur$")
    xdotool(f"windowfocus --sync {window}")
    return window
