"""Many files at once, and the files that results replace."""

import os
import pty
import subprocess
from pathlib import Path

from support import COMMAND, CommandTest, frames, load, photo, psnr, read


class Folders(CommandTest):
    def test_a_bad_file_does_not_stop_the_rest(self):
        Path("bad.jpg").write_text("no picture")
        load("photo.png").save("a.bmp")
        load("photo.png").save("a.png")
        self.make_clip("clip.mkv")
        done = self.attempt("radius=0 photo.png bad.jpg a.bmp a.png clip.mkv done/")
        self.assertEqual((done.returncode, len(done.stderr.splitlines())), (1, 1), done.stderr)
        self.assertIn("bad.jpg", done.stderr)
        self.assertEqual(sorted(os.listdir("done")),
                         ["a.bmp.png", "a.png", "clip.mkv", "photo.png"])
        self.assertGreater(psnr(read("done/a.bmp.png"), photo()), 50)
        self.assertEqual(len(frames("done/clip.mkv")), 15)

    def test_a_folder_as_input(self):
        os.mkdir("in")
        load("photo.png").save("in/a.jpg")
        Path("in/notes.txt").write_text("words")
        self.blur("in out/", "notes.txt")
        self.assertEqual(os.listdir("out"), ["a.jpg"])

    def test_no_result_replaces_an_input_or_another_result(self):
        self.refuses("photo.png ./", "both input and output")
        os.mkdir("other")
        load("photo.png").rotate(180).save("other/photo.png")
        done = self.attempt("photo.png other/photo.png out/ radius=0")
        self.assertEqual(done.returncode, 1)
        self.assertIn("other/photo.png", done.stderr)
        self.assertGreater(psnr(read("out/photo.png"), photo()), 50)


class Replacing(CommandTest):
    def on_a_terminal(self, words, answer):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        os.write(screen, answer)
        return subprocess.run([COMMAND, *words.split()], stdin=terminal, stderr=terminal,
                              timeout=60).returncode

    def test_a_terminal_is_asked(self):
        for words, answer, status in (("", b"\n", 1), ("", b"y\n", 0), ("--overwrite", b"n\n", 0)):
            Path("second.png").write_text("a photo")
            self.assertEqual(self.on_a_terminal(f"photo.png second.png {words}", answer), status)
            self.assertEqual(Path("second.png").read_bytes() == b"a photo", status == 1)

    def test_but_not_about_its_own_result(self):
        try:
            os.setxattr("photo.png", "user.test", b"1")
        except OSError:
            self.skipTest("this disk keeps no extended attributes")
        self.blur("photo.png out.png")
        self.assertEqual(self.on_a_terminal("photo.png out.png", b"n\n"), 0)

    def test_links_and_modes(self):
        Path("real.png").write_text("old")
        os.chmod("real.png", 0o640)
        os.symlink("real.png", "link.png")
        self.blur("photo.png link.png radius=0")
        self.assertEqual((os.readlink("link.png"), os.stat("real.png").st_mode & 0o777),
                         ("real.png", 0o640))
        self.assertGreater(psnr(read("real.png"), photo()), 50)
