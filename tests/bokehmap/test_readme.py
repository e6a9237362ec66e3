"""Runs each line of the README that blurs something, with files in place of devices."""

import re
import shlex
import subprocess
from pathlib import Path

from bokehmap.test_portraits import FACE, FLAG, save_astronaut
from PIL import Image
from support import COMMAND, CommandTest, board, load, psnr, read, to_bytes
from test_manual import run_examples

README = Path(__file__).resolve().parents[2] / "README.md"
STAND_INS = {
    "v4l2src": "filesrc location=photo.jpg ! jpegdec",
    "videotestsrc": "filesrc location=photo.jpg ! jpegdec ! videoconvert",
    "autovideosink": "pngenc snapshot=true ! filesink location=shown.png",
}


class Readme(CommandTest):
    def test_each_line_blurs(self):
        text = README.read_text().replace("\\\n", "")
        lines = re.findall(r"^(?:gst-launch-1.0|bokehblur \S+\.jpg) .*", text, re.MULTILINE)
        self.assertGreaterEqual(len(lines), 4)
        # A person beside a checkerboard.
        scene = Image.fromarray(board(640, 480)).convert("RGB")
        scene.paste(Image.fromarray(to_bytes(save_astronaut())), (200, 0))
        for name in ("photo.jpg", "night.jpg"):
            scene.save(name, quality=95)
        for line in lines:
            for device, stand_in in STAND_INS.items():
                line = line.replace(device, stand_in)
            words, made = shlex.split(line, comments=True), "shown.png"
            if words[0] == "bokehblur":
                words[0], made = COMMAND, words[2]
            Path(made).unlink(missing_ok=True)
            subprocess.run(words, check=True, capture_output=True, timeout=60)
            self.assertEqual(load(made).size, (640, 480), line)
            self.assertLess(read(made)[:, :150, :3].std(), 0.3, line)

    def test_the_recipes_that_mend_a_result(self):
        photo = save_astronaut()
        load("photo.png").save("photo.jpg", quality=95)
        run_examples("recipes.md", "bokehblur photo.jpg")
        for name in ("portrait", "other", "painted", "matted"):
            self.assertGreater(psnr(read(f"{name}.jpg")[FACE], photo[FACE]), 30, name)
            self.assertLess(psnr(read(f"{name}.jpg")[FLAG], photo[FLAG]), 22, name)
