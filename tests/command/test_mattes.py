"""Mattes and cut-outs, on a checkerboard whose contrast shows what is sharp."""

from pathlib import Path

import numpy as np
from PIL import Image
from support import HEIGHT, WIDTH, CommandTest, board, ffmpeg, frames, photo, read, to_bytes

SUBJECT = np.s_[16:, 30:90]
HEAD, BODY, WALL = np.s_[..., 20:34, 38:82, 1], np.s_[..., 60:, 38:82, 1], np.s_[..., 110:, 1]


def subject(value=255, scale=1):
    matte = np.zeros((HEIGHT, WIDTH), np.uint8)
    matte[SUBJECT] = value
    return Image.fromarray(matte).resize((int(scale * WIDTH), int(scale * HEIGHT)))


class Mattes(CommandTest):
    def setUp(self):
        super().setUp()
        Image.fromarray(board()).convert("RGB").save("photo.png")
        subject().save("matte.png")

    def assert_whole(self, out):
        self.assertGreater(min(out[HEAD].std(), out[BODY].std()), 0.49)
        self.assertLess(out[WALL].std(), 0.1)

    def test_alone_it_is_a_mask_in_any_tools_form(self):
        subject(scale=0.5).save("half.jpg")
        subject().convert("1").save("bits.png")
        subject(1).save("labels.png")
        Image.fromarray(np.dstack([to_bytes(photo()), subject()])).save("cut.png")
        for word in ("matte=matte.png", "matte=half.jpg", "matte=bits.png", "matte=labels.png",
                     "matte=cut.png", "depth=cut.png"):
            with self.subTest(word):
                self.blur(f"photo.png out.png {word} radius=10")
                self.assert_whole(read("out.png"))

    def test_it_mends_a_depth_map_that_has_lost_the_head(self):
        depth = np.full((HEIGHT, WIDTH), 20, np.uint8)
        depth[40:, 30:90] = 204
        Image.fromarray(depth).save("map.png")
        self.blur("photo.png out.png depth=map.png focus=0.8 radius=12")
        self.assertLess(read("out.png")[HEAD].std(), 0.1)
        self.blur("photo.png out.png depth=map.png focus=0.8 radius=12 matte=matte.png")
        self.assert_whole(read("out.png"))

    def test_a_video_of_mattes_keeps_step(self):
        self.make_clip("in.mkv", "-c:v ffv1", seconds=0.2)
        ffmpeg("-loop 1 -r 30 -t 0.2 -i matte.png -vf hflip=enable=n/5 -c:v ffv1 matte.mkv")
        self.blur("in.mkv out.mkv matte=matte.mkv radius=10")
        self.assert_whole(frames("out.mkv")[:3])
        self.assert_whole(frames("out.mkv")[3:, :, ::-1])

    def test_one_that_is_unfit_is_named(self):
        Path("text.png").write_text("no picture")
        subject().transpose(Image.ROTATE_90).save("tall.png")
        Image.fromarray(to_bytes(photo())).save("colour.png")
        for name, part in (("absent.png", "not exist"), ("text.png", ""), ("tall.png", "shape"),
                           ("colour.png", "in colour")):
            self.refuses(f"photo.png out.png matte={name}", name, part)

    def test_a_saved_map_can_be_painted_on(self):
        subject(scale=0.5).save("half.png")
        self.blur("photo.png plain.png matte=half.png radius=10")
        self.blur("photo.png out.png matte=half.png radius=10 --save-map=map.png", "same result")
        self.assertTrue(np.array_equal(read("out.png"), read("plain.png")))

        painted = np.array(Image.open("map.png")) // 257
        painted[:, 100:] = 255
        Image.fromarray(painted.astype(np.uint8)).save("painted.png")
        self.blur("photo.png out.png depth=painted.png depth-mode=mask radius=10")
        self.assertGreater(min(read("out.png")[part].std() for part in (HEAD, WALL)), 0.49)

    def test_a_frame_in_the_middle_of_a_pull_is_the_renders(self):
        self.make_clip("in.mkv", "-c:v ffv1 -r 10", seconds=2)
        words = "depth=matte.png radius=8 autofocus=true focus-time=1 focus-x=0.4@0..0.9@1"
        self.blur(f"in.mkv all.mkv {words}")
        self.blur(f"in.mkv one.mkv {words} --start=1.1 --duration=0.1")
        whole = frames("all.mkv")
        self.assertFalse(np.array_equal(whole[11], whole[12]))
        self.assertLess(np.abs(frames("one.mkv")[0] - whole[11]).max(), 0.01)
