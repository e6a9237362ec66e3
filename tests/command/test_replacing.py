"""Which files the command may replace."""

import os
import pty
import subprocess
from pathlib import Path

from support import COMMAND, CommandTest, load


def on_a_terminal(words, answers):
    screen, terminal = pty.openpty()
    os.write(screen, answers)
    done = subprocess.run([COMMAND, *words.split()], stdin=terminal, stderr=terminal, timeout=60)
    os.close(terminal)
    os.close(screen)
    return done.returncode


class Replacing(CommandTest):
    def test_each_file_gets_its_own_question(self):
        load("photo.png").convert("L").save("map.png")
        names = ("out.png", "saved.png")
        line = "photo.png out.png depth=map.png --save-map=saved.png"
        for name in names:
            Path(name).write_text("mine")
        self.assertEqual(on_a_terminal(line, b"y\nn\n"), 1)
        self.assertEqual([Path(name).read_bytes() for name in names], [b"mine"] * 2)
        self.assertEqual(on_a_terminal(line, b"y\ny\nn\n"), 0)
        self.assertEqual([load(name).size for name in names], [load("photo.png").size] * 2)

    def test_a_chosen_name_replaces_no_original(self):
        load("photo.png").rotate(180).save("photo.bmp")
        self.refuses("photo.bmp ./", "photo.png", "--overwrite")
        before = Path("photo.png").read_bytes()
        self.blur("photo.bmp ./ --overwrite")
        self.assertNotEqual(Path("photo.png").read_bytes(), before)
