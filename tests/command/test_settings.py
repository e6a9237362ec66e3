"""Presets, and settings that cannot act."""

import os
from pathlib import Path

import numpy as np
from PIL import Image
from support import CommandTest, board, psnr, read

SAVED = "[_presets_]\nversion=0.1.0\nelement-name=GstBokehBlur\n\n[mine]\nradius=2.5\nkernel=box\n"


class Settings(CommandTest):
    def setUp(self):
        super().setUp()
        Image.fromarray(board()).save("photo.png")
        Image.new("L", (8, 8), 99).save("map.png")

    def save_preset(self, content):
        folder = Path(os.environ["XDG_DATA_HOME"], "gstreamer-1.0/presets")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "GstBokehBlur.prs").write_bytes(content)

    def test_a_setting_wins_over_a_preset_wherever_it_stands(self):
        for words in ("radius=0 @preset=night-lights", "@preset=night-lights radius=0"):
            self.blur(f"photo.png a.png {words}")
            self.assertGreater(psnr(read("a.png"), read("photo.png")), 50)

    def test_a_given_focus_wins_over_a_presets_autofocus(self):
        depth = np.full((96, 160), 51, np.uint8)
        depth[10:, 20:70] = 230
        Image.fromarray(depth).save("map.png")
        near, far = np.s_[30:80, 32:58], np.s_[30:80, 110:150]
        for words, sharp, blurred in (("", near, far), ("focus=0.2", far, near),
                                      ("focus-x=0.8", far, near)):
            self.blur(f"photo.png out.png depth=map.png {words} @preset=auto radius=80")
            self.assertGreater(read("out.png")[sharp].std(), 0.49, words)
            self.assertLess(read("out.png")[blurred].std(), 0.2, words)

    def test_advice_is_given_once_for_a_folder(self):
        self.blur("photo.png map.png out/ blades=7", "kernel=polygon")

    def test_settings_stand_anywhere_and_may_have_spaces(self):
        self.blur("photo.png a.png @preset=anamorphic kernel=box radius=30")
        self.blur("'@preset=anamorphic\r' photo.png 'kernel= Box' b.png 'radius=30 \r'")
        self.assertTrue(np.array_equal(read("a.png"), read("b.png")))

    def test_a_preset_as_editors_save_it(self):
        self.blur("photo.png wanted.png radius=2.5 kernel=box")
        for content in (SAVED.encode(), SAVED.replace("\n", "\r\n").encode("utf-8-sig"),
                        SAVED.encode("utf-16"), SAVED.upper().encode(),
                        SAVED.replace("=", " = ").replace("\n", " \n\t").encode()):
            self.save_preset(content)
            self.blur("photo.png out.png @preset=mine")
            self.assertTrue(np.array_equal(read("out.png"), read("wanted.png")), content)

    def test_what_is_not_understood_in_a_preset_is_named(self):
        for right, wrong, note in (("2.5", "2,5", "comma"), ("radius", "raduis", "mean radius"),
                                   ("box", "star", "kernel=star"), ("l=b", "l b", "kernel box")):
            self.save_preset(SAVED.replace(right, wrong).encode())
            self.blur("photo.png out.png @preset=mine", note)

    def test_a_setting_that_cannot_act_is_named(self):
        for idle, lack in (("blades=7", "kernel=polygon"), ("focus=0.5", "depth=map.png"),
                           ("@preset=portrait", "depth=map.png"),
                           ("highlight-limit=0.5", "highlight-gain=2"),
                           ("depth=map.png focus-on=subject", "autofocus=true"),
                           ("depth=map.png f-stop=2", "depth-mode=distance")):
            self.blur(f"photo.png out.png {idle}", lack.split("=")[0])
            self.blur(f"photo.png out.png {idle} {lack}")
