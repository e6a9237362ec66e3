"""Keys, parts, codecs and saved maps."""

import shlex
from pathlib import Path

import numpy as np
from PIL import Image
from support import HEIGHT, WIDTH, CommandTest, board, ffmpeg, frames, probe, psnr, read, times

LOSSLESS = "--codec=ffv1"


def write_counter(name, count, options):
    """Frame n is grey 2 * n."""
    greys = np.repeat(np.arange(count, dtype=np.uint8) * 2, WIDTH * HEIGHT).tobytes()
    ffmpeg(f"-f rawvideo -pix_fmt gray -s {WIDTH}x{HEIGHT} -r 10 -i - {options} {name}", greys)


def numbers(name):
    return list((frames(name)[:, 40, 80, 1] * 255 / 2).round())


class Edits(CommandTest):
    def test_keys_hold_and_ease(self):
        """The view of a map of 0.2 is 0.2 / depth-white, which shows the value at each frame."""
        Image.new("L", (8, 8), 51).save("map.png")
        line = f"photo.png out.mkv {LOSSLESS} --framerate=10 view=depth depth=map.png"
        along = (np.arange(31) / 10 - np.array([[1], [2]])).clip(0, 1)
        eased = along ** 2 * (3 - 2 * along)
        for keys in ("1@1..0.25@2..0.5@3", "0.5@0:03..1@1s..0.25@2.0",
                     " 1 @ 1 .. 0.25@2 ..0.5@3\r"):
            self.blur([*line.split(), f"depth-white={keys}"])
            np.testing.assert_allclose(frames("out.mkv")[:, 40, 80, 1],
                                       0.2 / (1 - 0.75 * eased[0] + 0.25 * eased[1]), atol=0.005)

    def test_a_distance_moves_as_a_lens_does(self):
        Image.fromarray(board()).save("board.png")
        Image.fromarray(np.full((8, 8), 4000, np.uint16)).save("z.png")
        settings = "depth=z.png depth-mode=distance radius=5"
        self.blur(f"board.png out.mkv {LOSSLESS} --framerate=2 {settings} focus-distance=1@0..4@1")
        self.blur(f"board.png half.png {settings} focus-distance=1.6")
        self.assertGreater(psnr(frames("out.mkv")[1], frames("half.png")[0]), 55)

    def test_a_part_is_what_the_whole_would_be(self):
        write_counter("map.mkv", 100, "-c:v ffv1")
        for name in ("in.mp4", "in.ts", "in.webm"):
            write_counter(name, 100, "-pix_fmt yuv420p -g 12 -crf 4 -qmax 4")
            for view in ("radius=0", "view=depth depth=map.mkv"):
                self.blur(f"{name} out.mkv {LOSSLESS} {view} --start=0:07.5 --duration=0.5")
                self.assertEqual(numbers("out.mkv"), [75, 76, 77, 78, 79], name)
                self.assertEqual(times("out.mkv")[0], 0)
            self.blur(f"{name} out.png radius=0 --start=9.95")
            self.assertEqual(numbers("out.png"), [99], name)
        self.blur("in.mp4 out.png --start=5 view=depth depth=map.mkv depth-white=1@4..0.5@5")
        self.assertEqual(numbers("out.png"), [100])

    def test_codecs(self):
        self.make_clip("in.mp4", "-s 256x128 -pix_fmt yuv420p", seconds=0.1)
        for codec, name in (("h264", "h264"), ("h265", "hevc"), ("vp9", "vp9"), ("av1", "av1"),
                            ("prores", "prores"), ("dnxhr", "dnxhd"), ("ffv1", "ffv1")):
            self.blur(f"in.mp4 out.mkv radius=0 --codec={codec}")
            self.assertEqual(probe("out.mkv")["streams"][0]["codec_name"], name)
            self.assertGreater(psnr(frames("out.mkv", 256, 128), frames("in.mp4", 256, 128)), 37)

    def test_an_editors_codec_stays(self):
        def kind(name):
            video = probe(name)["streams"][0]
            return video["codec_name"], video.get("profile"), video["pix_fmt"]

        for name, options in (("a.mov", "prores_ks -profile:v 1 -pix_fmt yuv422p10le"),
                              ("b.mov", "prores_ks -profile:v 4 -pix_fmt yuva444p10le"),
                              ("c.mov", "dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10le"),
                              ("d.mov", "dnxhd -profile:v dnxhr_sq -pix_fmt yuv422p"),
                              ("e.mkv", "ffv1 -pix_fmt gbrp12le")):
            self.make_clip(name, f"-s 256x128 -c:v {options}", seconds=0.1)
            self.blur(f"{name} out-{name} radius=1")
            self.assertEqual(kind(f"out-{name}"), kind(name))
            self.assertGreater(psnr(frames(f"out-{name}", 256, 128), frames(name, 256, 128)), 40)
        self.blur("a.mov out.mp4", "coarser chroma")

    def test_a_saved_map_gives_the_same_part(self):
        write_counter("map.mp4", 20, "-pix_fmt yuv420p")
        self.make_clip("in.mp4", "-r 10 -vf noise=alls=60 -pix_fmt yuv420p", seconds=2)
        part = f"{LOSSLESS} --start=1 --duration=0.5"
        for saved in ("saved.mkv", "saved%02d.png"):
            said = self.blur(f"in.mp4 a.mkv {part} depth=map.mp4 focus=0 radius=30"
                             f" --save-map={saved}", "same result").stderr
            self.blur(["in.mp4", "b.mkv", *part.split(), *shlex.split(said.split("give: ")[1])])
            self.assertGreater(psnr(frames("a.mkv"), frames("b.mkv")), 55, saved)

    def test_sequences_are_paired_by_number(self):
        write_counter("map%04d.png", 8, "-start_number 1001")
        write_counter("in%04d.png", 3, "-start_number 1005")
        self.blur(f"in%04d.png out.mkv {LOSSLESS} view=depth depth=map%04d.png")
        self.assertEqual(numbers("out.mkv"), [4, 5, 6])
        for number in (1007, 1008):
            Path(f"map{number}.png").unlink()
        Path("out1.png").touch()
        self.blur("in%04d.png out%d.png view=depth depth=map%04d.png", "in order", "Older frames")
        self.assertEqual(read("out1007.png").max() * 255, 4)

    def test_a_short_map_is_named(self):
        write_counter("in.mkv", 10, "-c:v ffv1")
        write_counter("map.mkv", 4, "-c:v ffv1")
        self.blur("in.mkv out.mkv view=depth depth=map.mkv", "map.mkv ends before")
        self.assertEqual(numbers("out.mkv"), [0, 1, 2] + [3] * 7)
