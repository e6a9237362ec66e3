"""The preview and the camera's window, on an X server of their own, read from its screen."""

import os
import shlex
import shutil
import subprocess

import desktop
import numpy as np
from PIL import Image
from support import COMMAND, CommandTest, board, ffmpeg, psnr, read

SCREEN = 640, 480
WIDTH, HEIGHT = 320, 192
LEFT, RIGHT = np.s_[40:150, 30:120], np.s_[40:150, 200:290]


def screen(width=WIDTH, height=HEIGHT):
    """With no window manager, the window is in the corner."""
    pixels = np.fromfile(desktop.get_screen_file(), np.uint8)[-4 * SCREEN[0] * SCREEN[1]:]
    return pixels.reshape(SCREEN[1], SCREEN[0], 4)[:height, :width, 2::-1] / 255


class Windows(CommandTest):
    def setUp(self):
        super().setUp()
        self.enterContext(desktop.session())
        self.save_scene(1)

    def save_scene(self, scale):
        """A checkerboard whose left half is near."""
        size = scale * WIDTH, scale * HEIGHT
        Image.fromarray(board(WIDTH, HEIGHT)).convert("RGB").resize(size, 0).save("photo.png")
        Image.fromarray(np.uint8([[220, 30]])).resize(size, 0).save("map.png")

    def open(self, words):
        if "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ or not shutil.which("Xvfb"):
            self.skipTest("needs Xvfb, and the system's GStreamer")
        self.enterContext(desktop.display(*SCREEN))
        self.process = self.enterContext(desktop.started(
            COMMAND, *words.split(), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        self.window = desktop.find_window()

    def click(self, x, y):
        desktop.xdotool(f"mousemove --window {self.window} {x} {y} click 1")

    def wait_for_sharp(self, left, right):
        def shows():
            seen = screen()
            return [seen[half].std() > 0.45 for half in (LEFT, RIGHT)] == [left, right]

        desktop.wait_until(shows, f"the halves' sharpness is {left} and {right}")

    def end(self, action="key q"):
        desktop.xdotool(action)
        return shlex.split(self.process.communicate(timeout=20)[0].splitlines()[-1])

    def test_the_printed_settings_give_the_picture_that_was_shown(self):
        self.open("preview photo.png depth=map.png focus=0.863 radius=12")
        self.wait_for_sharp(True, False)
        desktop.xdotool("key plus plus minus")
        self.click(240, 96)
        self.wait_for_sharp(False, True)
        shown, words = screen(), self.end()
        self.assertEqual(self.process.returncode, 0)
        self.assertEqual(" ".join(words),
                         "depth=map.png radius=15 focus-x=0.75 focus-y=0.5 autofocus=true")
        self.blur(["photo.png", "out.png", *words])
        self.assertGreater(psnr(shown, read("out.png")), 50)

    def test_a_large_photo_is_fitted_and_its_blur_with_it(self):
        self.save_scene(4)
        self.open("preview photo.png depth=map.png focus=0.863 radius=8")
        self.assertIn("576x346", desktop.xdotool(f"getwindowgeometry {self.window}"))
        self.blur("photo.png out.png depth=map.png focus=0.863 radius=8")
        wanted = np.asarray(Image.open("out.png").resize((576, 346), Image.LANCZOS)) / 255
        far = np.s_[20:-20, 320:-20]
        desktop.wait_until(lambda: screen(576, 346)[far].any(), "the picture shows")
        self.assertAlmostEqual(screen(576, 346)[far].std() / wanted[far].std(), 1, delta=0.15)

    def test_presets_and_views_go_round(self):
        self.open("preview photo.png depth=map.png @preset=auto radius=3")
        desktop.xdotool("key p p v v")
        desktop.wait_until(lambda: abs(screen()[LEFT] - 220 / 255).max() < 0.02, "the map shows")
        self.assertEqual(self.end("key v q")[1:3], ["@preset=night-lights", "view=result"])

    def test_a_window_that_is_destroyed_still_gives_the_settings(self):
        self.open("preview photo.png radius=7")
        self.assertEqual(self.end(f"windowclose {self.window}"), ["radius=7"])

    def test_a_clip_loops_pauses_and_seeks(self):
        """Each frame's grey tells its time."""
        ffmpeg(f"-f lavfi -i color=s={WIDTH}x{HEIGHT}:r=10:d=1.5,format=gray,geq=lum=40+10*N"
               " -c:v ffv1 in.mkv")
        self.open("preview in.mkv")

        def wait_for(*frames):
            desktop.wait_until(lambda: round((255 * screen()[LEFT].mean() - 40) / 10) in frames,
                               f"one of the frames {frames} shows")

        wait_for(11, 12, 13, 14)
        wait_for(0, 1, 2, 3)
        desktop.xdotool("key space Down sleep 0.5")
        wait_for(0)
        desktop.xdotool("key Right")
        wait_for(10)
        desktop.xdotool("sleep 0.3")
        self.assertAlmostEqual(255 * screen()[LEFT].mean(), 140, delta=2)
        desktop.xdotool("key Up")
        wait_for(14)

    def test_the_cameras_window_takes_clicks_and_keys(self):
        self.make_clip("in.mkv", "-c:v ffv1 -r 10", seconds=30)
        self.open("camera device=in.mkv depth-source=radial focus-x=0.23 radius=40"
                  " focus-falloff=0.1 focus-range=0.4")
        self.wait_for_sharp(True, False)
        self.click(240, 96)
        self.wait_for_sharp(False, True)
        self.assertEqual(self.end("key minus q")[-3:], ["focus-x=0.75", "focus-y=0.5", "radius=32"])

    def test_what_is_lacking_is_named(self):
        self.refuses("preview photo.png", "no display", "DISPLAY")
        self.refuses("preview radius=3", "preview INPUT")
        self.refuses("preview photo.png radius=many", "radius=many")
