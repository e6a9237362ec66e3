"""The manual's lines for the command and for GES, as they are written there."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image
from support import COMMAND, HEIGHT, WIDTH, CommandTest, board, frames, psnr, read

DOCS = Path(__file__).resolve().parents[2] / "docs"
NEAR, FAR = np.s_[..., 30:60, 16:40, 1], np.s_[..., 30:60, -40:-16, 1]


def run_examples(page, part):
    """Each of the page's examples that has `part` in it."""
    found = re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text(), re.S)
    path = f"{Path(COMMAND).parent}:{os.environ['PATH']}"
    for example in (text for text in found if part in text):
        subprocess.run(["sh", "-ec", example], env={**os.environ, "PATH": path}, check=True,
                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, timeout=120)


class Manual(CommandTest):
    def test_recipes(self):
        """A checkerboard with a near thing on its left, so contrast shows the focus."""
        depth = np.full((HEIGHT, WIDTH), 18, np.uint8)
        depth[10:, :WIDTH // 3] = 255
        Image.fromarray(depth).save("depth.png")
        Image.fromarray(board() // 2).convert("RGB").save("night.png")
        run_examples("recipes.md", "bokehblur night.png")

        rack = frames("rack.mp4")
        near, far = (rack[side].std((1, 2)) > 0.2 for side in (NEAR, FAR))
        self.assertEqual(len(rack), 61)
        self.assertTrue(near[:31].all() and not near[40:].any() and far[-1] and not far[:50].any())
        self.assertGreater(psnr(frames("preview.png")[0], rack[45]), 35)
        self.assertGreater(read("auto.jpg")[NEAR].std(), 1.1 * read("auto.jpg")[FAR].std())
        self.assertTrue(np.array_equal(read("once.png"), read("again.png")))
        self.assertFalse(np.array_equal(read("once.png"), read("hexagons.png")))

    def test_keyframes_in_a_project(self):
        if not shutil.which("ges-launch-1.0") or "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ:
            self.skipTest("needs the GES of this GStreamer")
        Image.fromarray(board(160, 90)).save("photo.png")
        self.make_clip("clip.mp4", seconds=0.6)
        run_examples("editors.md", "keys.xges")
        contrast = frames("keyed.mp4 -vf scale=160:90", 160, 90)[FAR].std((1, 2))
        self.assertTrue(contrast[0] > 2 * contrast[15] > 0 and contrast[2] > contrast[6], contrast)
