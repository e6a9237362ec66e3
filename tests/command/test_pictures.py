"""Pictures come out as they went in."""

import os
import shutil
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from support import (HEIGHT, WIDTH, CommandTest, board, ffmpeg, frames, load, photo, probe, psnr,
                     read, times, to_bytes)


class Pictures(CommandTest):
    def test_every_orientation_comes_out_upright(self):
        for turn in range(1, 9):
            exif = Image.Exif()
            exif[0x112] = turn
            load("photo.png").save("in.jpg", exif=exif, quality=95)
            self.blur("in.jpg out.png radius=0")
            wanted = np.asarray(ImageOps.exif_transpose(load("in.jpg"))) / 255
            self.assertGreater(psnr(read("out.png"), wanted), 45)

    def test_kinds_and_odd_sizes(self):
        odd = Image.fromarray(to_bytes(photo(61, 37)))
        clear = odd.convert("RGBA")
        clear.putalpha(odd.getchannel(0))
        kinds = {"a.png": odd.convert("L"), "b.png": odd.convert("P"), "c.png": clear,
                 "a.tif": odd, "a.bmp": odd, "a.gif": odd, "a.webp": odd}
        for name, picture in kinds.items():
            picture.save(name)
            self.blur(f"{name} out.png radius=0")
            got, wanted = (np.asarray(load(n).convert("RGBA")) for n in ("out.png", name))
            self.assertGreater(psnr(got / 255, wanted / 255), 45, name)
        ffmpeg("-i photo.png -crf 4 -pix_fmt yuv444p a.avif")
        self.blur("a.avif out.png radius=0")
        self.assertGreater(psnr(read("out.png")[..., :3], photo()), 38)

    def test_sixteen_bits_are_kept(self):
        deep = (np.dstack([photo(), photo()[::-1, :, :1]]) * 65535).astype("<u2").tobytes()
        for layout in ("gray16be", "rgb48be", "rgba64be"):
            ffmpeg(f"-f rawvideo -pix_fmt rgba64le -s {WIDTH}x{HEIGHT} -i -"
                   f" -pix_fmt {layout} in.png", deep)
            self.blur("in.png out.png radius=0")
            self.assertEqual(probe("out.png")["streams"][0]["pix_fmt"], layout)
            self.assertTrue(ffmpeg("-i in.png -f rawvideo -") == ffmpeg("-i out.png -f rawvideo -"))
        self.blur("in.png out.jpg", "JPEG cannot hold")

    def test_deep_pictures_stay_deep(self):
        ramp = np.linspace(0.3, 0.32, WIDTH * HEIGHT * 3).reshape(HEIGHT, WIDTH, 3)
        for name, layout in (("in.tif", "rgb48le"), ("in.tif", "gray16le"), ("in.ppm", "rgb48be")):
            ffmpeg(f"-f rawvideo -pix_fmt rgb48le -s {WIDTH}x{HEIGHT} -i -"
                   f" -pix_fmt {layout} {name}", (ramp * 65535).astype("<u2").tobytes())
            self.blur(f"{name} out.tif radius=0")
            self.blur("out.tif out.png radius=0")
            self.assertTrue((frames(name) == frames("out.png")).all(), layout)
        self.blur("in.ppm out.avif radius=0 --quality=100")
        self.blur("out.avif out.png radius=0")
        self.assertGreater(psnr(frames("out.png")[0], ramp), 64)

    def test_every_format_is_written(self):
        load("photo.png").convert("L").save("grey.png")
        for name in ("out.jpg", "out.webp", "out.tif", "out.avif"):
            self.blur(f"photo.png {name} radius=0")
            self.blur(f"{name} back.png radius=0")
            self.assertGreater(psnr(read("back.png"), photo()), 37, name)
        for name in ("out.jpg", "out.png", "out.tif"):
            self.blur(f"grey.png {name}")
            self.assertEqual(load(name).mode, "L")

    def test_a_jpeg_is_about_as_large_as_it_was(self):
        grain = np.random.default_rng(1).normal(0, 0.04, (400, 600, 3))
        for quality in (60, 95):
            Image.fromarray(to_bytes((photo(600, 400) + grain).clip(0, 1))).save(
                "in.jpg", quality=quality)
            self.blur("in.jpg same.jpg radius=0")
            self.blur("in.jpg small.jpg radius=0 --quality=20")
            given, same, small = map(os.path.getsize, ("in.jpg", "same.jpg", "small.jpg"))
            self.assertTrue(1.5 * small < same < 1.1 * given, (given, same, small))
            self.assertGreater(psnr(read("same.jpg"), read("in.jpg")), 38)

    def test_an_animation_is_a_clip(self):
        pages = [Image.new("RGB", (WIDTH, HEIGHT), (40 * n,) * 3) for n in range(4)]
        for name in ("in.gif", "in.png", "in.webp"):
            pages[0].save(name, save_all=True, append_images=pages[1:], lossless=True,
                          duration=[100, 300, 100, 100])
            self.blur(f"{name} out.mp4")
            np.testing.assert_allclose(frames("out.mp4").mean((1, 2, 3)) * 255,
                                       [0, 40, 80, 120], atol=2, err_msg=name)
            np.testing.assert_allclose(times("out.mp4"), [0, 0.1, 0.4, 0.5], atol=0.002)

    def test_float_maps(self):
        metres = np.linspace(0.6, 4, WIDTH * HEIGHT, dtype=np.float32).reshape(HEIGHT, WIDTH)
        metres = (metres * 1000).round() / 1000
        Image.fromarray((metres * 1000).round().astype(np.uint16)).save("z.png")
        Image.fromarray(metres).save("z.tif")
        np.save("z.npy", metres[None])
        np.save("columns.npy", np.asfortranarray(metres.astype(">f8")))
        np.save("halves.npy", metres.astype(np.float16))
        Path("z.pfm").write_bytes(b"Pf\n160 96\n-1.0\n" + metres[::-1].tobytes())
        ffmpeg(f"-f rawvideo -pix_fmt grayf32le -s {WIDTH}x{HEIGHT} -i - z.exr", metres.tobytes())
        settings = "view=depth depth-mode=distance focus-distance=1.5"
        self.blur(f"photo.png wanted.png depth=z.png {settings}")
        for name in ("z.tif", "z.npy", "columns.npy", "halves.npy", "z.pfm", "z.exr"):
            words = f"photo.png out.png depth={name} {settings}"
            if name == "z.exr" and "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ:
                # Another distribution's libvips may lack the library, and must then say so.
                if "built without OpenEXR" in self.attempt(words).stderr:
                    continue
            self.blur(words)
            self.assertGreater(psnr(read("out.png"), read("wanted.png")), 50, name)
        metres[0, :2] = 1e4, np.nan
        np.save("z.npy", metres)
        self.blur("photo.png out.png depth=z.npy view=depth")
        self.assertGreater(psnr(read("out.png")[2:, :, 0], (metres[2:] - 0.6) / 3.4), 45)

    def test_any_name_works(self):
        for name in ("a b", "it's \"x\"", "a ! b", "a=b", "100%", "%d", "-dash", "é漢"):
            shutil.copy("photo.png", f"{name}.PNG")
            self.blur([f"{name}.PNG", f"{name} out.Png", f"depth={name}.PNG", "radius=0"])
            self.assertGreater(psnr(read(f"{name} out.Png"), photo()), 50)

    def test_a_picture_gives_a_focus_pull(self):
        Image.fromarray(board()).save("board.png")
        Image.new("L", (WIDTH, HEIGHT), 255).save("near.png")
        self.blur("board.png out.mp4 depth=near.png focus=1..0")
        contrast = frames("out.mp4").std((1, 2, 3))
        self.assertEqual(len(contrast), 90)
        self.assertGreater(contrast[0], 10 * contrast[-1])
