"""The command with networks whose maps are known."""

import json
import os
import shlex
import shutil
from pathlib import Path

import numpy as np
from PIL import Image
from support import HEIGHT, WIDTH, CommandTest, board, frames, photo, psnr, read
from test_phones import DISPARITY, apple, encode

TOYS = Path(os.environ["BOKEH_TOYS"])
MASK = "model-kind=person view=depth depth-refine=false"


class Networks(CommandTest):
    def install(self, toy, config, folder="model"):
        Path(folder, "onnx").mkdir(parents=True, exist_ok=True)
        shutil.copy(TOYS / f"{toy}.onnx", Path(folder, "onnx/m.onnx"))
        Path(folder, "preprocessor_config.json").write_text(config)

    def value_fed(self, words):
        """A mask runs from 0.2 to 0.8 of the network's output."""
        done = self.attempt(f"{words} depth=model/onnx/m.onnx {MASK}")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("model-input", done.stderr)
        return 0.2 + 0.6 * frames(words.split()[1]).mean()

    def test_the_config_gives_the_scale(self):
        Image.new("RGB", (WIDTH, HEIGHT), (0, 153, 0)).save("in.png")
        self.install("planar", json.dumps({"image_mean": [9, 0.5, 9], "image_std": [1, 0.25, 1]}))
        self.assertAlmostEqual(self.value_fed("in.png out.png"), 0.4, 2)
        self.assertAlmostEqual(self.value_fed("in.png out.png model-input=auto"), 0.4, 2)
        self.assertAlmostEqual(self.value_fed("in.png out.png model-input=unit"), 0.6, 2)
        Path("model/preprocessor_config.json").unlink()
        self.blur("in.png out.png depth=model/onnx/m.onnx", "model-input")

    def test_the_config_gives_the_size(self):
        self.make_clip("in.mkv", "-c:v ffv1", seconds=0.1)
        self.install("height", json.dumps({"size": {"height": 518, "width": 518},
                                           "keep_aspect_ratio": True, "ensure_multiple_of": 14}))
        for words, height in (("photo.png out.png", 518), ("in.mkv out.mkv", 224),
                              ("photo.png out.png model-size=300", 294)):
            self.assertAlmostEqual(1000 * self.value_fed(words), height, delta=2)

    def test_a_size_in_quotes_counts(self):
        self.install("height", '{"size": "518"}')
        self.assertAlmostEqual(1000 * self.value_fed("photo.png out.png"), 518, delta=2)

    def test_what_is_transparent_steers_nothing(self):
        self.install("planar", "{}")
        maps = []
        for hidden in (0, 255):
            pixels = np.full((HEIGHT, WIDTH, 4), 200, np.uint8)
            pixels[..., 3] = 255
            pixels[:, 77:] = hidden, hidden, hidden, 0
            Image.fromarray(pixels).save("in.png")
            self.blur("in.png out.png depth=model/onnx/m.onnx model-kind=person --save-map=m.png"
                      " depth-refine=false", "same result")
            maps.append(read("m.png"))
        self.assertTrue(np.array_equal(*maps))

    def test_auto_passes_over_a_broken_map(self):
        Path("in.jpg").write_bytes(apple(encode(board()), DISPARITY)[:-300])
        self.install("free", "{}")
        self.blur("in.jpg out.png depth=auto model-location=model/onnx/m.onnx view=depth",
                  "own map is passed over", "depth model", "Left out")
        self.assertGreater(np.corrcoef(read("out.png").flat, board().flat)[0, 1], 0.8)

    def test_a_broken_config_is_named(self):
        for config in ("", '{"size": 518', '{"image_std": [1, 0, 1]}', '{"size": 1e9}', "[" * 9999,
                       '{"size": "large"}'):
            self.install("free", config)
            self.refuses("photo.png out.png depth=model/onnx/m.onnx", "preprocessor_config.json")

    def test_auto_takes_the_best_at_hand(self):
        self.blur("photo.png out.png depth=auto", "people alone", "Nobody")
        self.refuses("photo.png out.png depth=person model-kind=depth", "bokehblur models depth")
        self.install("free", "{}", "data/bokehblur/depth")
        os.rename("data/bokehblur/depth/onnx/m.onnx", "data/bokehblur/depth/model.onnx")
        self.blur("photo.png out.png depth=auto view=depth", "depth model")
        self.assertGreater(psnr(read("out.png")[..., 1], photo()[..., 1]), 30)

    def test_a_saved_map_gives_the_same_result(self):
        self.make_clip("in.mkv", "-vf noise=alls=60:allf=t,scroll=0.01 -c:v ffv1", seconds=0.2)
        self.install("free", "{}")
        for kind, saved, least in (("png", "map.png", 54), ("mkv", "map.mkv", 65)):
            given = "photo.png" if kind == "png" else "in.mkv"
            said = self.blur(f"{given} a.{kind} depth=auto model-location=model/onnx/m.onnx"
                             f" radius=90 --save-map={saved}", "depth model", "same result").stderr
            self.blur([given, f"b.{kind}", *shlex.split(said.split("give: ")[1])])
            # A still's map is enlarged to be painted on, so it is read at another size.
            self.assertGreater(psnr(frames(f"a.{kind}"), frames(f"b.{kind}")), least, kind)
            self.assertLess(psnr(frames(f"a.{kind}"), frames(given)), 50)
        self.assertEqual(read("map.png").shape, (HEIGHT, WIDTH))
