"""Runs the command in a folder of its own, and reads its results with FFmpeg and Pillow."""

import io
import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from PIL import Image

COMMAND = os.environ.get("BOKEH_COMMAND", "bokehblur")
WIDTH, HEIGHT = 160, 96
TONE = "-f lavfi -i sine=440:d=0.5"
BT709 = "-colorspace bt709 -color_primaries bt709 -color_trc bt709"


def photo(width=WIDTH, height=HEIGHT):
    """Smooth colours from black to white, unlike in every corner."""
    y, x = np.mgrid[:height, :width] / np.array([height, width])[:, None, None]
    waves = 0.25 * np.sin(9 * x + 5 * y)
    return np.clip(np.dstack([1.4 * x - 0.2, x + waves, x + 0.4 * y - 0.2]), 0, 1)


def load(path):
    return Image.open(io.BytesIO(Path(path).read_bytes()))


def read(path):
    return np.asarray(load(path)) / 255


def to_bytes(picture):
    return (picture * 255).round().astype(np.uint8)


def ffmpeg(arguments, given=None):
    line = ["ffmpeg", "-v", "error", "-y", *shlex.split(arguments)]
    return subprocess.run(line, input=given or b"", stdout=subprocess.PIPE, check=True).stdout


def probe(path, what="-show_streams"):
    line = ["ffprobe", "-v", "error", *what.split(), "-of", "json", f"file:{path}"]
    return json.loads(subprocess.check_output(line))


def frames(path, width=WIDTH, height=HEIGHT):
    """As a player shows them, from 0 to 1."""
    raw = ffmpeg(f"-i {path} -vsync 0 -sws_flags accurate_rnd -pix_fmt rgb48le -f rawvideo -")
    return np.frombuffer(raw, "<u2").reshape(-1, height, width, 3) / 65535


def times(path):
    time = "best_effort_timestamp_time"
    found = probe(path, f"-select_streams v -show_entries frame={time}")["frames"]
    return np.array([float(frame[time]) for frame in found])


def sound(path, track=0):
    """At 8000 samples a second, from the start of the file."""
    return np.frombuffer(ffmpeg(f"-i {path} -map 0:a:{track} -af aresample=8000:async=1:first_pts=0"
                                " -ac 1 -f f32le -"), "<f4")


def board(width=WIDTH, height=HEIGHT):
    return (np.indices((height, width)) // 4).sum(0).astype(np.uint8) % 2 * 255


def psnr(a, b):
    assert a.shape == b.shape, (a.shape, b.shape)
    return -10 * np.log10(max(np.mean((a - b) ** 2), 1e-12))


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        # The user's own models and presets stay out of it.
        self.enterContext(mock.patch.dict(os.environ, XDG_DATA_HOME=f"{folder.name}/data"))
        Image.fromarray(to_bytes(photo())).save("photo.png")

    def make_clip(self, name, options="-pix_fmt yuv420p", inputs="", seconds=0.5):
        ffmpeg(f"-loop 1 -framerate 30 -t {seconds} -i photo.png {inputs} {options} {name}")

    def attempt(self, words, **options):
        words = shlex.split(words) if isinstance(words, str) else words
        return subprocess.run([COMMAND, *words], capture_output=True, text=True, timeout=60,
                              stdin=subprocess.DEVNULL, **options)

    def blur(self, words, *notes):
        """Each note is a part of one line on standard error, and there are no others."""
        done = self.attempt(words)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), len(notes), done.stderr)
        for note in notes:
            self.assertIn(note, done.stderr)
        return done

    def refuses(self, words, *parts, **options):
        before = snapshot()
        done = self.attempt(words, **options)
        self.assertEqual(done.returncode, 1, f"{words}: {done.stderr}")
        for part in parts:
            self.assertIn(part, done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        self.assertTrue(before == snapshot(), words)
