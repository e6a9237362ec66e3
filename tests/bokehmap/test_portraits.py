"""The real person network, on NASA's portrait of Eileen Collins that scikit-image ships."""

import importlib.util
import os
import shutil
import subprocess
from pathlib import Path

import desktop
import numpy as np
from PIL import Image
from support import CommandTest, board, ffmpeg, frames, load, psnr, read, to_bytes
from test_calls import CallTest, holds_open, watch

SIDE = 512
FACE, SUIT, FLAG = np.s_[90:170, 190:260], np.s_[300:450, 130:260], np.s_[20:200, :90]


def save_astronaut():
    folder = Path(importlib.util.find_spec("skimage").origin).parent
    shutil.copy(folder / "data/astronaut.png", "photo.png")
    return read("photo.png")


class Portraits(CommandTest):
    def setUp(self):
        super().setUp()
        self.photo = save_astronaut()

    def assert_portrait(self, out):
        self.assertGreater(psnr(out[FACE], self.photo[FACE]), 30)
        self.assertLess(psnr(out[FLAG], self.photo[FLAG]), 22)

    def launch(self, elements):
        line = (f"filesrc location=photo.png ! pngdec ! videoconvert ! {elements} ! videoconvert !"
                " video/x-raw,format=RGB ! fdsink")
        raw = subprocess.check_output(["gst-launch-1.0", "-q", *line.split()], timeout=60)
        return np.frombuffer(raw, np.uint8).reshape(SIDE, SIDE, 3) / 255

    def test_a_picture(self):
        self.blur("photo.png out.png depth=person")
        self.assert_portrait(np.asarray(load("out.png")) / 255)

    def test_a_small_person_is_whole(self):
        scene = np.full((640 + SIDE, 1920, 3), 0.8)
        scene[640:, 1200:1200 + SIDE] = self.photo
        Image.fromarray(to_bytes(scene)).save("scene.png")
        self.blur("scene.png out.png depth=person view=depth")
        mask = read("out.png")[..., 0]
        self.assertGreater(mask[640:, 1200:][FACE].mean(), 0.97)
        self.assertGreater(mask[640:, 1200:][SUIT].mean(), 0.97)
        self.assertLess(mask[640:, 1200:][FLAG].mean(), 0.1)
        self.assertLess(mask[:, :1100].mean(), 0.01)

    def test_with_a_depth_a_person_is_at_one_depth(self):
        """The network's depth is the green channel, which varies all over her."""
        depth = f"bokehmap model-kind=depth model-location={os.environ['BOKEH_TOYS']}/free.onnx"
        alone, *merged = (self.launch(f"{maps} ! bokehblur view=depth depth-refine=false")
                          for maps in (depth, f"{depth} ! bokehmap", f"bokehmap ! {depth}"))
        self.assertTrue(np.array_equal(*merged))
        self.assertGreater(alone[FACE].std(), 0.1)
        self.assertLess(np.concatenate([merged[0][FACE].flat, merged[0][SUIT].flat]).std(), 0.02)
        self.assertGreater(psnr(merged[0][FLAG], alone[FLAG]), 30)

    def test_a_person_comes_and_goes(self):
        room = np.tile(self.photo[:128, 400:464], (4, 8, 1))
        given = (np.stack([room, self.photo, room]) * 255).astype(np.uint8).tobytes()
        ffmpeg(f"-f rawvideo -pix_fmt rgb24 -s {SIDE}x{SIDE} -i - -pix_fmt yuv420p in.mp4", given)
        self.blur("in.mp4 out.mp4 depth=person view=depth")
        before, during, after = frames("out.mp4", SIDE, SIDE)
        self.assertGreater(during[FACE].mean(), 0.97)
        self.assertLess(max(before.mean(), after.mean()), 0.02)

    def test_as_effects_in_an_editor(self):
        if not shutil.which("ges-launch-1.0") or "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ:
            self.skipTest("needs the GES of this GStreamer")
        ffmpeg("-loop 1 -i photo.png -t 0.2 -pix_fmt yuv420p in.mp4")
        for effects in (["bokehportrait"], ["bokehmap ! bokehblur"], ["bokehblur", "bokehmap"]):
            subprocess.run(["ges-launch-1.0", "--video-caps", f"video/x-raw,width={SIDE},"
                            f"height={SIDE}", "+clip", "in.mp4",
                            *(word for effect in effects for word in ("+effect", effect)),
                            "-o", "out.mp4"], check=True, stdout=subprocess.DEVNULL, timeout=60)
            self.assert_portrait(frames("out.mp4", SIDE, SIDE)[1])

    def test_a_project_keeps_its_controls_and_keyframes(self):
        if not shutil.which("ges-launch-1.0") or "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ:
            self.skipTest("needs the GES of this GStreamer")

        def launch(words):
            subprocess.run(["ges-launch-1.0", *words.split()], check=True, timeout=60,
                           stdout=subprocess.DEVNULL)

        ffmpeg("-loop 1 -i photo.png -t 0.3 -pix_fmt yuv420p in.mp4")
        launch(f"--video-caps video/x-raw,width={SIDE},height={SIDE} +clip in.mp4 +effect"
               " bokehportrait set-focus-x 0.2 set-focus-on subject --save a.xges -o a.mp4")
        keys = ("<binding property='strength' values='0:0 200000000:0.5' type='direct-absolute'"
                " source_type='interpolation' mode='1' track_id='-1'/></effect>")
        Path("a.xges").write_text(Path("a.xges").read_text().replace("</effect>", keys))
        launch("--load a.xges --save b.xges -o b.mp4")
        self.assertRegex(Path("b.xges").read_text(), r"focus-on=\(int\)1\b")
        self.assertRegex(Path("b.xges").read_text(), r"focus-x=\(double\)0.2")
        first, *_, last = frames("b.mp4", SIDE, SIDE)
        self.assertGreater(psnr(first[FLAG], self.photo[FLAG]), 28)
        self.assert_portrait(last)

    def test_a_sideways_video_is_seen_upright(self):
        masks = []
        for turn, tag, back in (("identity", 0, "identity"), ("90l", 90, "90r"),
                                ("90r", 270, "90l"), ("180", 180, "180")):
            masks.append(self.launch(f"videoflip video-direction={turn} !"
                                     f" taginject tags=image-orientation=rotate-{tag} ! bokehmap !"
                                     f" bokehblur view=depth ! videoflip video-direction={back}"))
        self.assertGreater(min(psnr(masks[0], mask) for mask in masks[1:]), 40)

    def test_a_bad_model_is_named(self):
        Path("broken.onnx").write_text("no model")
        self.refuses("photo.png out.png depth=broken.onnx", "broken.onnx", "ONNX")

    def test_a_file_called_person_wins(self):
        load("photo.png").point(lambda _: 255).save("person", "PNG")
        self.blur("photo.png out.png depth=person depth-mode=mask")
        self.assertTrue((np.asarray(load("out.png")) / 255 == self.photo).all())

    def test_they_stack_in_an_editors_order(self):
        self.assert_portrait(self.launch(
            "bokehmap ! videoconvert ! video/x-raw,format=AYUV ! queue ! bokehblur"))

    def test_one_element_makes_a_portrait(self):
        natural = self.launch("bokehportrait")
        self.assert_portrait(natural)
        self.assertTrue(np.array_equal(natural, self.launch("bokehmap ! bokehblur @preset=auto")))
        self.assertLess(self.launch("bokehportrait strength=1")[FLAG].std(), natural[FLAG].std())
        self.assertTrue((self.launch("bokehportrait strength=0 map=depth") == self.photo).all())
        for look in ("night-lights", "night-street", "vintage", "anamorphic"):
            out = self.launch(f"bokehportrait look={look}")
            self.assert_portrait(out)
            self.assertLess(psnr(out, natural), 45, look)

    def test_no_part_of_a_still_is_half_sharp(self):
        self.blur("photo.png out.png depth=person view=depth")
        doubtful = np.abs(read("out.png")[..., 0] - 0.5) < 0.3
        broad = np.lib.stride_tricks.sliding_window_view(doubtful, (7, 7)).all((2, 3))
        self.assertLess(broad.mean(), 0.002)

    def test_auto_leaves_a_picture_of_nobody_as_it_is(self):
        Image.fromarray(board()).save("board.jpg")
        self.blur("board.jpg out.jpg depth=auto", "people alone", "stays as it is")
        self.assertEqual(Path("out.jpg").read_bytes(), Path("board.jpg").read_bytes())


class Call(CallTest):
    def setUp(self):
        super().setUp()
        self.photo = save_astronaut()

    def test_the_camera_keeps_the_caller_and_never_shows_the_room(self):
        self.film()
        camera = self.start("device=in.mp4")
        self.assertEqual(self.blur("set").stdout.split()[:3],
                         ["depth=person", "@preset=auto", "people=main"])
        for _ in range(2):
            desktop.wait_until(lambda: not holds_open(camera, "in.mp4"), "the camera rests")
            seen = watch(12, SIDE, SIDE)
            self.assertLess(max(psnr(frame[FLAG], self.photo[FLAG]) for frame in seen), 22)
            self.assertGreater(psnr(seen[-1][FACE], self.photo[FACE]), 30)
