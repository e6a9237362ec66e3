"""Mistakes are named, and leave every file as it was."""

import os
import pty
import resource
import signal
import subprocess
import termios
import time
from pathlib import Path

import numpy as np
from PIL import Image
from support import COMMAND, CommandTest, ffmpeg, snapshot, times


class Failures(CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("old.png", "old.mp4"):
            Path(name).write_bytes(b"yesterday's work")

    def test_settings(self):
        for word, part in (("raduis=4", "Did you mean radius?"), ("gain=2", "highlight-gain"),
                           ("radius=300", "0 to 256"), ("radius=nan", "0 to 256"),
                           ("radius=", "0 to 256"), ("radius=1..999", "0 to 256"),
                           ("radius=2,5", "point"), ("kernel=star", "hexagon"),
                           ("@preset=none", "miniature"), ("--radius=3", "no dashes"),
                           ("radius", "name=value"), ("kernel=image", "aperture-location"),
                           ("depth=none.png", "none.png"), ("depth=old.mp4", "old.mp4")):
            self.refuses(f"photo.png old.png {word}", part)

    def test_outputs(self):
        os.symlink("photo.png", "link.png")
        Image.new("L", (8, 8)).save("map.png")
        self.refuses("photo.png link.png", "both input and output")
        self.refuses("photo.png map.png depth=map.png", "both input and output")
        self.refuses("photo.png map.png aperture-location=map.png", "both input and output")
        self.refuses("photo.png none/out.png", "none/out.png")
        self.refuses("photo.png out.xyz", "must end in")

    def test_broken_inputs(self):
        for name in ("a.mp4", "a.mkv", "a.avi", "a.jpg", "a.png", "a.bmp"):
            many = "-movflags faststart -pix_fmt yuv420p" if name[2] in "ma" else "-frames 1"
            self.make_clip(name, many)
            whole = Path(name).read_bytes()
            Path(name).write_bytes(whole[:len(whole) * 3 // 4])
            self.refuses(f"{name} old.mp4", name, "truncated")
        Path("empty.mp4").touch()
        Path("noise.mp4").write_bytes(np.random.default_rng(1).bytes(5000))
        Path("text.mp4").write_text("Some words\n" * 99)
        ffmpeg("-f lavfi -i sine=d=0.2 sound.wav")
        os.mkfifo("pipe")
        for name in ("empty.mp4", "noise.mp4", "text.mp4", "sound.wav", "pipe", "."):
            self.refuses(f"{name} old.mp4", name)
            self.refuses(f"photo.png old.mp4 depth={name}", name)

    def test_edits(self):
        self.make_clip("in.mp4")
        for words, part in (("--start=0:01", "past the end"), ("--start=soon", "--start=soon"),
                            ("--duration=0", "no frame"), ("radius=1@0..300@1", "0 to 256"),
                            ("radius=1@1..2@1", "same time"), ("radius=1@0..2", "a time for each"),
                            ("--codec=prores", "cannot hold"), ("--codec=mpeg", "h264"),
                            ("--overwrite=no", "no value"), ("--start 1", "no space"),
                            ("--quality=0", "1 to 100"), ("--save-map=m.png", "depth="),
                            ("--save-map=m.jpg depth=in.mp4", ".mkv"),
                            ("--save-map=none/m.mkv depth=in.mp4", "none/m.mkv")):
            self.refuses(f"in.mp4 old.mp4 {words}", part)

    def test_a_codec_that_cannot_be_decoded(self):
        self.make_clip("in.avi", "-c:v mjpeg")
        Path("in.avi").write_bytes(Path("in.avi").read_bytes().replace(b"MJPG", b"QQQQ"))
        self.refuses("in.avi old.mp4", "in.avi", "QQQQ")

    def test_a_truncated_animation(self):
        ffmpeg("-f lavfi -i testsrc2=160x96:d=1 whole.gif")
        whole = Path("whole.gif").read_bytes()
        Path("in.gif").write_bytes(whole[:len(whole) * 6 // 10])
        self.refuses("in.gif old.mp4", "truncated")

    def test_an_encrypted_track(self):
        self.make_clip("in.mp4", f"-encryption_scheme cenc-aes-ctr -encryption_key {'1' * 32}"
                       f" -encryption_kid {'2' * 32}")
        self.refuses("in.mp4 old.mp4", "encrypted")

    def test_a_playlist_reads_no_other_file(self):
        self.make_clip("secret.ts")
        Path("list.mp4").write_text("ffconcat version 1.0\nfile secret.ts\n")
        self.refuses("list.mp4 old.mp4", "list.mp4")

    def test_no_room(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))

        self.refuses("photo.png old.png", "Could not write old.png", preexec_fn=limit)
        self.refuses("photo.png old.mp4 radius=0..1", "Could not write old.mp4", preexec_fn=limit)
        Image.new("L", (8, 8)).save("map.png")
        self.refuses("photo.png old.png depth=map.png --save-map=new.png", "Could not write",
                     preexec_fn=limit)

    def test_progress_and_ctrl_c(self):
        Image.new("RGB", (2000, 2000)).save("large.png")
        before = snapshot()
        screen, terminal = pty.openpty()
        line = [COMMAND, "large.png", "old.mp4", "radius=9..50", "--framerate=1000"]
        with subprocess.Popen(line, stderr=terminal) as running:
            os.close(terminal)
            shown, deadline = b"", time.monotonic() + 50
            while b"left" not in shown and time.monotonic() < deadline:
                shown += os.read(screen, 999)
            running.send_signal(signal.SIGINT)
            self.assertEqual(running.wait(20), 130)
        self.assertTrue(before == snapshot())

    def test_a_stopped_terminal_is_waited_for(self):
        """After Ctrl-S, a line of advice holds up the render for as long as the user likes."""
        screen, terminal = pty.openpty()
        termios.tcflow(terminal, termios.TCOOFF)
        with subprocess.Popen([COMMAND, "photo.png", "new.png", "blades=5"],
                              stderr=terminal) as running:
            with self.assertRaises(subprocess.TimeoutExpired):
                running.wait(23)
            termios.tcflow(terminal, termios.TCOON)
            self.assertEqual(running.wait(30), 0)
        os.close(terminal)
        os.close(screen)

    def test_a_hangup_that_is_ignored_stays_so(self):
        line = [COMMAND, "photo.png", "new.mp4", "radius=1..9", "--framerate=200"]
        with subprocess.Popen(line, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
                              ) as running:
            while running.poll() is None:
                running.send_signal(signal.SIGHUP)
                time.sleep(0.01)
        self.assertEqual(running.returncode, 0)
        self.assertEqual(len(times("new.mp4")), 600)

    def test_warnings_are_plain_lines(self):
        self.blur("photo.png out.png depth=photo.png", "bokehblur: The map's colours")

    def test_lists(self):
        shown = self.attempt("--help").stdout.splitlines()
        self.assertTrue(shown[0] == "Examples:" and len(shown) < 24 and max(map(len, shown)) < 80)
        self.assertIn("radius: a number from 0 to 256 (16)", self.attempt("--properties").stdout)
        self.assertIn("night-lights", self.attempt("--presets").stdout)
        self.assertRegex(self.attempt("--version").stdout, r"^bokehblur \d")
