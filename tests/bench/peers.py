"""Times the blurs that bokehblur is compared with, on one thread, at 1080p."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from typing import IO, Optional

FRAME_BYTES = 1920 * 1080 * 3 // 2
N_FRAMES = 60

FILTER_2D = """
import sys, time, cv2, numpy as np
cv2.setNumThreads(1)
radius = int(sys.argv[1])
y, x = np.mgrid[-radius - 1:radius + 2, -radius - 1:radius + 2]
disc = np.clip(radius + 0.5 - np.hypot(x, y), 0, 1).astype("f4")
planes = np.random.default_rng(1).random((3, 1080, 1920), "f4")
start = time.perf_counter()
for plane in planes:
    cv2.filter2D(plane, -1, disc)
print((time.perf_counter() - start) * 1000)
"""


@cache
def noise_clip() -> IO[bytes]:
    clip = tempfile.NamedTemporaryFile()
    # Frame by frame, since a child's peak memory starts from this process's.
    clip.writelines(os.urandom(FRAME_BYTES) for _ in range(N_FRAMES))
    clip.flush()
    return clip


def cpu_ms(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) * 1000


def ffmpeg_ms(graph: str) -> float:
    start = "ffmpeg -v error -filter_complex_threads 1 -f rawvideo -pix_fmt yuv420p -s 1920x1080 -i"
    return cpu_ms([*start.split(), noise_clip().name, "-filter_complex", graph, "-f", "null", "-"])


@cache
def reading_ms() -> float:
    """The best of several, since one slow run would make a filter look fast."""
    return min(ffmpeg_ms("null") for _ in range(30))


def ffmpeg(graph: str) -> Optional[float]:
    """Milliseconds a frame for a filter graph on I420, less those of reading the clip."""
    return (ffmpeg_ms(graph) - reading_ms()) / N_FRAMES if shutil.which("ffmpeg") else None


def filter_2d(radius: int) -> Optional[float]:
    """Milliseconds for OpenCV to convolve three float planes with a disc."""
    # A distribution's OpenCV belongs to its own Python, which may not be this one.
    for python in (sys.executable, "/usr/bin/python3"):
        if shutil.which(python):
            done = subprocess.run([python, "-c", FILTER_2D, str(radius)], capture_output=True)
            if done.returncode == 0:
                return float(done.stdout)
    return None
