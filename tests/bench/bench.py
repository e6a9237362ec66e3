"""Times bokehblur beside its peers, and prints Markdown tables. Needs a quiet machine.

usage: bench.py BUILD_DIR [SECTION ...]
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Optional

import calls
import files
import peers
import plot

ROUNDS = 8
IMAGES = Path(__file__).resolve().parents[2] / "docs/images"
METHODS = {
    "disc": "strips rectangles hybrid octagon-strips ramps hex-grid fft",
    "hexagon": "hex-grid", "octagon": "diagonals", "polygon": "", "box": "", "ring": "",
    "soft-disc": "fir iir", "gaussian": "fir iir", "airy": "fir", "profile": "fir", "image": "",
}
Timer = Callable[[], Optional[float]]


@dataclass
class Timing:
    ms: float
    megabytes: float
    page_faults: float


def time_element(
    description: str, format: str = "I420", size: str = "1920x1080", simd: str = "",
    pattern: str = "noise",
) -> Optional[Timing]:
    width, height = size.split("x")
    caps = f"video/x-raw,format={format},width={width},height={height},framerate=30/1"
    done = subprocess.run(
        [f"{sys.argv[1]}/tests/time-element", caps, description, "0.3", pattern],
        env={**os.environ, "BOKEH_SIMD": simd}, capture_output=True,
    )
    return Timing(*map(float, done.stdout.split())) if done.returncode == 0 else None


def ours(properties: str, **stream: str) -> Timing:
    timing = time_element(f"bokehblur n-threads=1 {properties}", **stream)
    if not timing:
        sys.exit(f"bokehblur failed with {properties} {stream}")
    return timing


def best(properties: str, rounds: int = ROUNDS, **stream: str) -> Timing:
    return min((ours(properties, **stream) for _ in range(rounds)), key=lambda timing: timing.ms)


def ms(properties: str, **stream: str) -> Timer:
    return lambda: ours(properties, **stream).ms


def other(description: str, **stream: str) -> Timer:
    """For an element that may not be installed."""
    return lambda: timing.ms if (timing := time_element(description, **stream)) else None


gblur = partial(peers.ffmpeg, "gblur=sigma=8")


def table(title: str, header: str, rows: Iterable[Iterable[str]]) -> None:
    print(f"\n### {title}\n\n| {header} |\n{'|---' * (header.count('|') + 1)}|", flush=True)
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)


def ratio(name: str, timer: Timer, peer: Timer, most: float) -> list[str]:
    """The best of alternating rounds. A shared core runs at two speeds, for seconds at a time."""
    pairs = ((timer(), peer()) for _ in range(ROUNDS))
    rounds = [(a, b) for a, b in pairs if a and b]
    if not rounds:
        return [name, "", "not installed", "", "", ""]
    mine, theirs = (min(side) for side in zip(*rounds))
    verdict = "met" if mine / theirs <= most else "MISSED"
    return [name, f"{mine:.1f}", f"{theirs:.1f}", f"{mine / theirs:.2f}", f"{most:.2f}", verdict]


def ratios(title: str, cases: Iterable[tuple[str, Timer, Timer, float]]) -> None:
    table(title, "Case | ms | Other, ms | Ratio | At most | Target", (ratio(*c) for c in cases))


def costs(title: str, cases: Iterable[tuple[str, str, dict[str, str]]]) -> None:
    def row(name: str, properties: str, stream: dict[str, str]) -> list[str]:
        timing = best(properties, ROUNDS, **stream)
        return [name, f"{timing.ms:.1f}", f"{timing.megabytes:.0f}", f"{timing.page_faults:.0f}"]

    table(title, "Case | ms | Peak MB | Page faults a frame", (row(*case) for case in cases))


def targets() -> None:
    ratios("Beside FFmpeg gblur", (
        (f"radius {r}", ms(f"radius={r}"), gblur, 1.25 if r >= 16 else 3)
        for r in (2, 4.9, 6.9, 12, 16, 24, 29, 32, 64, 128)
    ))
    ratios("Fast quality beside FFmpeg gblur", (
        (f"radius {r}", ms(f"quality=fast radius={r}"), gblur, 0.75) for r in (16, 32, 128)
    ))
    ratios("Formats at radius 32, beside I420", (
        (name, ms("radius=32", format=name), ms("radius=32"), 1.5 if "P010" in name else 1.25)
        for name in ("NV12", "YUY2", "BGRx", "P010_10LE")
    ))
    ratios("Beside other peers", [
        *((f"exact, radius {r}; OpenCV filter2D", ms(f"quality=exact radius={r}"),
           partial(peers.filter_2d, r), 1 / gain) for r, gain in ((16, 4), (64, 1.5))),
        ("radius 16; GStreamer gaussianblur", ms("radius=16"),
         other("gaussianblur sigma=8", format="AYUV"), 1),
        *((f"{q}, two threads; one", ms(f"quality={q} n-threads=2"), ms(f"quality={q}"), 1 / 1.5)
          for q in ("good", "exact")),
    ])


def streams() -> None:
    costs("By quality and radius", (
        (f"{q}, {r}", f"quality={q} radius={r}", {})
        for q in ("fast", "good", "exact") for r in (8, 32, 128)
    ))
    costs("By format, at radius 32", (
        (name, "radius=32", {"format": name})
        for name in ("BGRA", "RGB", "v210", "GRAY8")
    ))


def shapes() -> None:
    ratios("Shapes at radius 32, beside FFmpeg gblur", (
        (kernel, ms(f"kernel={kernel} radius=32"), gblur, 2.5)
        for kernel in ("hexagon", "octagon", "gaussian", "ring")
    ))
    ratios("Exact quality: radius 128 beside radius 16", (
        (case, ms(f"quality=exact radius=128 {properties_of(case)}"),
         ms(f"quality=exact radius=16 {properties_of(case)}"), 1.75)
        for case in ("soft-disc iir", "hexagon hex-grid", "octagon diagonals", "box auto")
    ))
    iir = f"quality=exact radius=2 {properties_of('gaussian iir')}"
    ratios("Denormals", [
        ("iir, a light in the dark; noise", ms(iir, pattern="dark"), ms(iir), 1.1),
    ])


def depth() -> None:
    varblur = partial(peers.ffmpeg, "split[a][b];[a][b]varblur=max_r=24")
    ratios("Depth of field at radius 24, beside FFmpeg varblur", (
        (f"{quality}, focus {focus}",
         ms(f"radius=24 quality={quality} focus={focus}", pattern="depth"), varblur, 1 / gain)
        for quality, gain in (("fast", 8), ("good", 4.5), ("fine", 1.5), ("exact", 0.4))
        for focus in (0.75, 0.2)
    ))
    ratios("Plain maps at radius 24, beside FFmpeg gblur", [
        *((source, ms(f"radius=24 depth-source={source} focus-range=0.1"), gblur, 3)
          for source in ("linear", "radial")),
        ("all in focus", ms("radius=24 focus-range=1", pattern="depth"), gblur, 0.75),
    ])
    ratios("A 256x144 mask with highlight gain, beside FFmpeg gblur", (
        (f"radius {r}", ms(f"radius={r} depth-mode=mask highlight-gain=2", pattern="mask"),
         gblur, 1.75) for r in (13, 19, 24, 37, 64)
    ))


def networks() -> None:
    ratios("The network and its mask, beside FFmpeg gblur", [
        ("radius 24", other("bokehmap ! bokehblur n-threads=1 radius=24", pattern="pan"),
         gblur, 3),
    ])
    ratios("bokehportrait, beside its two elements", [
        ("natural", other("bokehportrait map=person", pattern="pan"),
         other("bokehmap ! bokehblur @preset=auto", pattern="pan"), 1.03),
    ])

    def row(name: str, description: str, most: float) -> list[str]:
        ours, idle = (min(other(line, pattern="pan")() or float("nan") for _ in range(ROUNDS))
                      for line in (description, "identity"))
        return [name, f"{ours - idle:.3f}", f"{most}", "met" if ours - idle <= most else "MISSED"]

    table("Beyond identity", "Case | ms | At most | Target", [
        row("moving the map to a frame", "bokehmap interval=60", 2),
        row("both elements switched off", "bokehmap enabled=false ! bokehblur radius=0", 0.1),
    ])


def automatic() -> None:
    gain, point = "radius=24 highlight-gain=3", "radius=24 autofocus=true focus-x=0.65 focus-y=0.65"
    ratios("highlight-limit, beside the same gain without", (
        (name, ms(f"{gain} {mode} highlight-limit=0.4", pattern=pattern),
         ms(f"{gain} {mode}", pattern=pattern), 1.1)
        for name, mode, pattern in (("disc", "", "noise"), ("mask", "depth-mode=mask", "mask"),
                                    ("depth of field", "focus=0.75", "depth"))
    ))
    ratios("grain-match, beside the same without", (
        (name, ms(f"radius=24 {mode} grain-match=true", pattern=pattern),
         ms(f"radius=24 {mode}", pattern=pattern), 1.1)
        for name, mode, pattern in (("disc", "", "grainy"),
                                    ("mask", "depth-mode=mask", "grainy-mask"),
                                    ("depth of field", "focus=0.75", "grainy-depth"))
    ))
    ratios("focus-on, beside point", (
        (name, ms(f"{point} focus-on={name}", pattern="pan-depth"),
         ms(point, pattern="pan-depth"), 1.1) for name in ("subject", "tracked")
    ))


def find_command() -> str:
    return os.path.abspath(f"{sys.argv[1]}/gst/command/bokehblur")


def command() -> None:
    table("The command on all cores, start-up included",
          "Case; other | Ours | Other | Ratio of times | At most | Target",
          files.rows(find_command()))


def call() -> None:
    table("A PipeWire camera, and a preview", "Case | Measured | At most | Target",
          calls.rows(find_command()))


def soak() -> None:
    table("Ten minutes of a call, while clients come and go and settings change",
          "Clients | Frames | Showing the room | Most MB, 2 to 4 min | 8 to 10 min | Target",
          calls.soak(find_command()))


def lens() -> None:
    plain = "radius=32 highlight-gain=3"
    ratios("Lens character, beside the plain disc", (
        (setting, ms(f"{plain} {setting}"), ms(plain), 2.5 if "cat-eye" in setting else 1.4)
        for setting in ("highlight-size=0.05", "cat-eye=0.8", "fringe=1", "grain=2",
                        "border=extend")
    ))


def radii() -> None:
    """Redraws the manual's plot."""
    sizes = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 29, 32, 40, 48, 64, 96, 128)
    cases = {"disc, exact": ("quality=exact", "noise"), "disc": ("", "noise"),
             "disc, fast": ("quality=fast", "noise"), "mask": ("depth-mode=mask", "mask"),
             "depth of field": ("focus=0.75", "depth")}
    # A round takes minutes, so that a slow spell cannot bend one part of a line.
    rounds = [{(name, r): ours(f"radius={r} {properties}", pattern=pattern).ms
               for name, (properties, pattern) in cases.items() for r in sizes} for _ in range(4)]
    lines: dict[str, plot.Line] = {
        name: [(r, min(times[name, r] for times in rounds)) for r in sizes] for name in cases}
    if peer := min(gblur() or 0 for _ in range(ROUNDS)):
        lines["FFmpeg gblur"] = [(sizes[0], peer), (sizes[-1], peer)]
    (IMAGES / "cost-by-radius.svg").write_text(plot.draw(lines, "radius", "ms a frame"))
    print(f"\nWrote {IMAGES / 'cost-by-radius.svg'}")


def stages() -> None:
    table("Each stage in ms, with its floor in brackets",
          "Radius | Decode and reduce | Blur | Enlarge and encode", [])
    for radius in ("16", "32", "128"):
        subprocess.run([f"{sys.argv[1]}/tests/time-stages", radius], check=True)


def live() -> None:
    def row(name: str, format: str, *model: str) -> list[str]:
        line = [f"{sys.argv[1]}/tests/play-live", format, "1800", *model]
        with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as player:
            sizes = []
            for seconds in (20, 35):
                time.sleep(seconds)
                pages = int(Path(f"/proc/{player.pid}/statm").read_text().split()[1])
                sizes.append(pages * os.sysconf("SC_PAGE_SIZE") / 2 ** 20)
            shown, dropped = player.communicate()[0].split()
        return [name, shown, dropped, *(f"{size:.0f}" for size in sizes),
                "met" if dropped == "0" and sizes[1] <= 1.1 * sizes[0] else "MISSED"]

    slow = f"{sys.argv[1]}/tests/bokehmap/toy-models/slow.onnx"
    cases = [("YUY2", "YUY2"), ("NV12", "NV12"), ("I420, with a slow network", "I420", slow)]
    table("A minute of live 1080p30 on all cores, while properties change",
          "Case | Frames shown | Dropped | MB at 20 s | At 55 s | Target",
          (row(*case) for case in cases[:2 + os.path.exists(slow)]))


def growth() -> None:
    def row(name: str, properties: str, pattern: str) -> list[str]:
        scaled = f"radius=24 reference-height=1080 {properties}"
        timings = [best(scaled, rounds, size=size, pattern=pattern)
                   for size, rounds in (("1920x1080", ROUNDS), ("3840x2160", 4), ("7680x4320", 2))]
        shared = best(f"{scaled} n-threads=2", pattern=pattern)
        grows = max(timings[-1].ms / timings[0].ms, timings[-1].megabytes / timings[0].megabytes)
        return [name, *(f"{t.ms:.1f} ms, {t.megabytes:.0f} MB" for t in (shared, *timings)),
                "met" if grows <= 16 * 1.25 else "MISSED"]

    table("From 1080p to 8K: sixteen times the pixels, for at most twenty times the cost",
          "Case | 1080p, two threads | 1080p | 4K | 8K | Target", [
              row("disc", "", "noise"),
              row("mask", "depth-mode=mask", "mask"),
              row("depth of field", "focus=0.75", "depth"),
              row("the same, fast", "focus=0.75 quality=fast", "depth"),
          ])

    tenths = subprocess.check_output([f"{sys.argv[1]}/tests/soak"], text=True).split()
    table("Resident MB over 100,000 small frames with a map and animated properties",
          "After 10,000 | After 50,000 | After 100,000 | Target",
          [[tenths[0], tenths[4], tenths[9],
            "met" if float(tenths[9]) <= float(tenths[0]) + 1 else "MISSED"]])


def properties_of(case: str) -> str:
    kernel, method = case.split()
    heart = IMAGES / "heart.png"
    return f'kernel={kernel} method={method} profile="<0.5,0.6,1.0>" aperture-location="{heart}"'


def methods() -> None:
    cases = [f"{kernel} {method}" for kernel, others in METHODS.items()
             for method in ("auto", *others.split())]
    sizes = ("radius=32", "radius=16 quality=exact", "radius=64 quality=exact")
    table("By kernel and method, in ms", "Case | good, 32 | exact, 16 | exact, 64", (
        [case, *(f"{ours(f'{size} {properties_of(case)}').ms:.0f}" for size in sizes)]
        for case in cases
    ))
    transforms = subprocess.check_output([f"{sys.argv[1]}/tests/time-gst-fft"], text=True)
    print(f"\nGStreamer's FFT library, just the transforms of `exact, 16`: {transforms}", end="")


def levels() -> None:
    harness = [f"{sys.argv[1]}/tests/check-kernels", "--time"]
    kernels = subprocess.run(harness, check=True, capture_output=True, text=True).stdout
    header, *_, last = (line.split("|")[2:-1] for line in kernels.splitlines() if "|" in line)
    names = [name.strip() for name, cell in zip(header, last) if "not run" not in cell]
    cases = (("", "noise"), ("depth-mode=mask", "mask"), ("focus=0.75", "depth"))
    table("By vector level, in ms at radius 24", "Level | Disc | Mask | Depth of field", (
        [name, *(f"{best(f'radius=24 {properties}', simd=name, pattern=pattern).ms:.1f}"
                 for properties, pattern in cases)] for name in names
    ))
    print(f"\n### Row kernels\n\n{kernels}", end="")


SECTIONS = {
    section.__name__: section
    for section in (targets, shapes, depth, networks, automatic, command, call, lens, stages, live,
                    soak, growth, methods, streams, levels, radii)
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(SECTIONS):
        sys.exit(f"{__doc__}Sections: {', '.join(SECTIONS)}")
    print("1080p I420 on one thread, unless a case says otherwise.")
    for wanted in sys.argv[2:] or [name for name in SECTIONS if name != "radii"]:
        SECTIONS[wanted]()
