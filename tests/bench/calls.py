"""Times a PipeWire camera and a preview, on a desktop of their own."""

import contextlib
import itertools
import os
import random
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import desktop
import numpy as np
from files import ASTRONAUT, ffmpeg, run

WIDTH, HEIGHT = 1280, 720
SOAK_SECONDS = 600

# Sharp, the room's squares differ from their neighbours by over 100 codes. Blurred, by under 10.
ROOM = "color=gray:{}:30,geq='lum=70+120*mod(floor(X/8)+floor(Y/8),2)':cb=128:cr=128"
SHARP_CODES = 40


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def make_clip(name: str, seconds: int, codec: str) -> None:
    """A caller who never holds still, so that the network never rests."""
    run(ffmpeg(f"-f lavfi -i {ROOM.format(f'{WIDTH}x{HEIGHT}')} -frames 1 room.png"))
    run(ffmpeg(f"-loop 1 -r 30 -i room.png -i {ASTRONAUT} -filter_complex [1]scale=720:720[her];"
               "[0][her]overlay=x=420+60*sin(t*PI/2):y=10+10*sin(t*PI)"
               f" -t 4 -pix_fmt yuv420p {codec} loop.{name}"))
    run(ffmpeg(f"-stream_loop {seconds // 4} -i loop.{name} -c copy {name}"))


@contextlib.contextmanager
def camera(command: str, clip: str) -> Iterator[int]:
    with desktop.pipewire(), desktop.started(command, "camera", f"device={clip}", "to=pipewire",
                                             stdout=subprocess.DEVNULL) as process:
        desktop.wait_for_pipewire("Video/Source")
        yield process.pid


def share_of_core(pid: int, seconds: float) -> float:
    def spent() -> float:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    before = spent()
    time.sleep(seconds)
    return (spent() - before) / seconds


def megabytes(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2 ** 20


def time_call(command: str) -> Iterator[list[str]]:
    make_clip("raw.nut", 28, "-c:v rawvideo")
    with camera(command, "raw.nut") as pid:
        with desktop.started(*desktop.client(-1, "fakesink sync=false")):
            time.sleep(2)
            busy = share_of_core(pid, 10)
        time.sleep(2)
        idle = share_of_core(pid, 5)
        start = time.perf_counter()
        subprocess.run(desktop.client(1, "fakesink sync=false"), check=True, timeout=20)
        waking = time.perf_counter() - start
    yield ["A 720p30 call, of one core", f"{busy:.1%}", "30%", verdict(busy <= 0.3)]
    yield ["With no client", f"{idle:.1%}", "2%", verdict(idle <= 0.02)]
    yield ["A new client's first frame", f"{waking:.2f} s", "1 s", verdict(waking <= 1)]


def time_preview(command: str, settings: str) -> float:
    """The longest time from a key to a new picture in the X server."""
    def grab() -> bytes:
        with desktop.get_screen_file().open("rb") as screen:
            return screen.read(4 << 20)[1 << 20:]

    with desktop.display(1920, 1080), desktop.started(
            command, "preview", "large.jpg", *settings.split(), stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL):
        desktop.xdotool(f"mousemove --window {desktop.find_window()} 640 480")
        clicks = [] if "person" in settings else ["click 1"]
        longest = 0.0
        for action in ("key plus", "key minus", *clicks, "key p", "key v"):
            time.sleep(1)
            before, start = grab(), time.perf_counter()
            with desktop.started("xdotool", *action.split()):
                while grab() == before and time.perf_counter() < start + 5:
                    time.sleep(0.005)
                longest = max(longest, time.perf_counter() - start)
        return longest


def rows(command: str) -> Iterator[list[str]]:
    with desktop.session() as folder, contextlib.chdir(folder):
        yield from time_call(command)
        Path("raw.nut").unlink()
        run(ffmpeg(f"-i {ASTRONAUT} -vf scale=4000:3000,noise=alls=8 -q 3 large.jpg"))
        run([command, "large.jpg", "map.png", "depth-source=radial", "view=depth"])
        for settings in ("depth=person", "depth=map.png", "depth=map.png matte=map.png"):
            longest = time_preview(command, f"{settings} @preset=auto")
            yield [f"A change in a 12-megapixel preview, {settings}", f"{longest:.2f} s", "0.2 s",
                   verdict(longest <= 0.2)]


def count_shown(count: int) -> int:
    """Of so many frames, those in which the room to the left of the caller is sharp."""
    rest = f"videocrop right={WIDTH - 320} ! fdsink sync=false"
    raw = subprocess.check_output(desktop.client(count, rest), timeout=60)
    luma = np.frombuffer(raw, np.uint8)[::2].reshape(count, HEIGHT, 320).astype(np.int16)
    edges = np.abs(luma[..., 8::8] - luma[..., 7:-1:8]) > SHARP_CODES
    return int((edges.mean((1, 2)) > 0.001).sum())


def soak(command: str) -> Iterator[list[str]]:
    changes = itertools.cycle((
        "radius=40", "@preset=night-lights", "kernel=octagon", "people=all", "radius=many",
        "@preset=vintage-portrait", "quality=fast", "people=main", "@preset=auto", "quality=good"))
    dice = random.Random(1)
    with desktop.session() as folder, contextlib.chdir(folder):
        make_clip("long.mp4", SOAK_SECONDS + 60, "-preset ultrafast -g 30")
        with camera(command, "long.mp4") as pid:
            end, sizes, n_frames, n_shown = time.monotonic() + SOAK_SECONDS, [], 0, 0
            while time.monotonic() < end:
                count = dice.randint(1, 120)
                with desktop.started("sh", "-c", 'sleep 0.5; exec "$@"', "sh", command, "set",
                                     next(changes), stderr=subprocess.DEVNULL) as setter:
                    n_shown += count_shown(count)
                    sizes.append(megabytes(pid))
                    setter.wait()
                n_frames += count
                time.sleep(dice.choice((0, 0.5, 2)))
    fifth = len(sizes) // 5
    early, late = max(sizes[fifth:2 * fifth]), max(sizes[-fifth:])
    yield [f"{len(sizes)}", f"{n_frames}", f"{n_shown}", f"{early:.0f}", f"{late:.0f}",
           verdict(n_shown == 0 and late <= 1.05 * early)]
