"""Times the command on files that it makes, beside the tools of its own libraries."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple

ROUNDS = 3

# NASA's portrait of Eileen Collins is in the public domain, and in Debian's python3-skimage.
ASTRONAUT = "/usr/lib/python3/dist-packages/skimage/data/astronaut.png"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(line: list[str]) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(line, stdin=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"{line} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def ffmpeg(words: str) -> list[str]:
    return ["ffmpeg", "-v", "error", "-y", *words.split()]


def make_inputs() -> None:
    grainy = "-f lavfi -i testsrc2={},noise=alls=8:allf=t"
    for words in (f"{grainy.format('1920x1080:30:4')} -preset veryfast short.mp4",
                  "-stream_loop 9 -i short.mp4 -c copy long.mp4",
                  "-stream_loop 149 -i short.mp4 -c copy ten-minutes.mp4",
                  f"{grainy.format('4000x3000')} -frames 1 -q 3 large.jpg",
                  f"-i {ASTRONAUT} -vf scale=3000:3000,pad=4000:3000:500,noise=alls=8 person.jpg",
                  "-i short.mp4 -frames 100 -q 3 photo%03d.jpg"):
        run(ffmpeg(words))


def compare(name: str, line: list[str], other: list[str], most: float) -> list[str]:
    """The quickest of alternating rounds."""
    if not shutil.which(other[0]):
        return [name, "", "not installed", "", "", ""]
    ours, theirs = (min(side) for side in zip(*((run(line), run(other)) for _ in range(ROUNDS))))
    ratio = ours.seconds / theirs.seconds
    return [name, *(f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB" for cost in (ours, theirs)),
            f"{ratio:.2f}", f"{most}", "met" if ratio <= most else "MISSED"]


def rows(command: str) -> Iterator[list[str]]:
    def blur(words: str) -> list[str]:
        return [command, *words.split()]

    def folder(count: int) -> list[str]:
        return [command, *(f"photo{n + 1:03}.jpg" for n in range(count)), "out/"]

    start = os.getcwd()
    with tempfile.TemporaryDirectory() as here:
        os.chdir(here)
        make_inputs()
        yield compare("H.264 at radius 0; ffmpeg", blur("short.mp4 out.mp4 radius=0 --quality=85"),
                      ffmpeg("-i short.mp4 -preset veryfast -crf 18 out.mp4"), 1.2)
        yield compare("A 12-megapixel JPEG; vips gaussblur", blur("large.jpg out.jpg radius=24"),
                      "vips gaussblur large.jpg out.jpg 12".split(), 1.5)
        yield compare("A clip of 40 seconds; 4", blur("long.mp4 out.mp4"),
                      blur("short.mp4 out.mp4"), 11)
        yield compare("100 photos; 10", folder(100), folder(10), 11)
        yield compare("A frame at 9:00; at 0:05", blur("ten-minutes.mp4 out.jpg --start=9:00"),
                      blur("ten-minutes.mp4 out.jpg --start=0:05"), 2)
        if subprocess.run(["gst-inspect-1.0", "--exists", "bokehmap"]).returncode == 0:
            cost = min(run(blur("person.jpg out.jpg depth=person")) for _ in range(ROUNDS))
            yield ["A 12-megapixel JPEG with depth=person",
                   f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB", "", "", "2 s",
                   "met" if cost.seconds <= 2 else "MISSED"]
        os.chdir(start)
