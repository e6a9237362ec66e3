"""Clips keep their look, timing and tracks, and meet their maps."""

from pathlib import Path

import numpy as np
from PIL import Image
from support import (BT709, HEIGHT, TONE, WIDTH, CommandTest, ffmpeg, frames, load, probe, psnr,
                     sound, times)


def shown_maps(path):
    return (frames(path)[:, 40, 80, 1] * 255 / 8).round()


class Clips(CommandTest):
    def test_range_and_colours(self):
        for layout, matrix, span in (("yuv420p", "bt709", "tv"), ("yuvj420p", "bt709", "pc"),
                                     ("yuv420p", "bt470bg", "tv")):
            self.make_clip("in.mp4", f"-vf scale=out_color_matrix={matrix}:out_range={span} {BT709}"
                           f" -colorspace {matrix} -color_range {span} -pix_fmt {layout} -crf 5")
            for made in ("out.mp4", "out.mkv", "out.mov", "out.webm"):
                self.blur(f"in.mp4 {made} radius=0")
                self.assertGreater(psnr(frames(made), frames("in.mp4")), 40, (made, span, matrix))
                self.assertEqual(probe(made)["streams"][0]["color_range"], span)
            self.blur("in.mp4 out.jpg radius=0", "only the first frame")
            self.assertGreater(psnr(frames("out.jpg"), frames("in.mp4")[:1]), 36)

    def test_a_frame_becomes_a_picture_by_the_standard(self):
        greys = np.arange(16, 236)
        ffmpeg("-f rawvideo -pix_fmt yuv444p -s 220x1 -i - -c:v ffv1 in.mkv",
               bytes([*greys, *[128] * 440]))
        self.blur("in.mkv out.png radius=0")
        self.assertEqual(list(load("out.png").getchannel("G").getdata()),
                         list(((greys - 16) * 255 / 219).round()))

    def test_a_turned_clip_comes_out_upright(self):
        self.make_clip("flat.mp4")
        for degrees in (90, 180, 270):
            ffmpeg(f"-i flat.mp4 -c copy -metadata:s:v rotate={degrees} in.mp4")
            self.blur("in.mp4 out.mp4 radius=0 depth=flat.mp4 depth-encoding=grey")
            size = (WIDTH, HEIGHT) if degrees == 180 else (HEIGHT, WIDTH)
            self.assertEqual(probe("out.mp4")["streams"][0]["width"], size[0])
            self.assertGreater(psnr(frames("out.mp4", *size), frames("in.mp4", *size)), 35)
            self.blur("in.mp4 map.mp4 view=depth depth=flat.mp4 depth-encoding=grey")
            self.blur("flat.mp4 flat-map.mp4 view=depth depth=flat.mp4 depth-encoding=grey")
            # Only its shape can tell that a map was made without turning the clip.
            upright = np.rot90(frames("flat-map.mp4"), degrees // 90 * (degrees != 180), (1, 2))
            self.assertGreater(psnr(frames("map.mp4", *size), upright), 35, degrees)

    def test_hdr(self):
        for transfer in ("arib-std-b67", "smpte2084"):
            self.make_clip("in.mov", "-pix_fmt yuv420p10le -c:v libx265 -x265-params log-level=none"
                           f" -colorspace bt2020nc -color_primaries bt2020 -color_trc {transfer}")
            self.blur("in.mov out.mp4 radius=1")
            video = probe("out.mp4")["streams"][0]
            self.assertEqual((video["pix_fmt"], video["color_transfer"], video["color_space"]),
                             ("yuv420p10le", transfer, "bt2020nc"))
            self.assertGreater(psnr(frames("out.mp4"), frames("in.mov")), 35)

    def test_a_variable_rate(self):
        self.make_clip("in.mp4", "-vf settb=1/1000,setpts=N*33+N*N*3 -vsync passthrough"
                       " -enc_time_base 1/1000 -pix_fmt yuv420p")
        for made in ("out.mp4", "out.mkv"):
            self.blur(f"in.mp4 {made}")
            self.assertLess(np.abs(times(made) - times("in.mp4")).max(), 0.002)

    def test_an_odd_size(self):
        self.make_clip("in.mkv", "-s 61x37 -pix_fmt yuv444p")
        self.blur("in.mkv out.mp4 radius=0", "is odd")
        self.assertGreater(psnr(frames("out.mp4", 61, 37), frames("in.mkv", 61, 37)), 35)

    def test_tracks_are_copied(self):
        Path("s.srt").write_text("1\n00:00:00,100 --> 00:00:00,400\nTom & Jo's\n")
        self.make_clip("in.mkv", "-map 0 -map 1 -map 2 -map 3 -pix_fmt yuv420p -c:a:0 aac"
                       " -c:a:1 ac3 -metadata:s:a:1 language=fre", f"{TONE} {TONE} -i s.srt")
        for made in ("out.mkv", "out.mp4"):
            self.blur(f"in.mkv {made}")
            self.assertLess(np.abs(times(made) - times("in.mkv")).max(), 0.002)
            for track in (0, 1):
                raw = f"-map 0:a:{track} -c copy -f data -"
                self.assertTrue(ffmpeg(f"-i {made} {raw}") == ffmpeg(f"-i in.mkv {raw}"), made)
            self.assertIn(b"Tom & Jo's", ffmpeg(f"-i {made} -f srt -"))
            self.assertIn(probe(made)["streams"][2]["tags"]["language"], ("fre", "fra"))
        self.blur("in.mkv styled.mkv")
        self.assertEqual(probe("styled.mkv")["streams"][3]["codec_name"], "ass")
        ffmpeg("-i in.mkv -map 0 -c copy -c:s srt plain.mkv")
        for made in ("out.mkv", "out.mov"):
            self.blur(f"plain.mkv {made}")
            self.assertIn(b"Tom & Jo's", ffmpeg(f"-i {made} -f srt -"))
        self.blur("in.mkv out.webm", "encoded again")
        self.blur("in.mkv out.avi", "subtitles")
        for made in ("out.webm", "out.avi"):
            self.assertGreaterEqual(len(frames(made)), len(frames("in.mkv")))
            for track in (0, 1):
                self.assertGreater((sound(made, track) ** 2).sum(), 0.8 * 2000 * 0.125 ** 2, made)

    def test_a_flash_and_a_beep_stay_in_step(self):
        """Both come at 1.5 seconds."""
        scene = ("-f lavfi -i color=black:160x96:r=30:d=2.5,"
                 "drawbox=c=white:t=fill:enable=gte(t\\\\,1.5)"
                 " -f lavfi -i sine=1000:r=48000:d=1,adelay=1500 -pix_fmt yuv420p -c:v libx264")
        for name, codec in (("a.mp4", "aac"), ("a.flv", "aac"), ("a.ts", "mp2"),
                            ("a.mkv", "libopus"), ("a.mov", "pcm_s16le")):
            ffmpeg(f"{scene} -c:a {codec} {name}")
        ffmpeg("-ss 0.5 -i a.mp4 -c copy trimmed.mp4")
        for words, count in (("a.mp4 o.mkv", 75), ("a.mp4 o.webm", 75), ("a.flv o.mp4", 75),
                             ("a.ts o.mkv", 75), ("a.mkv o.mp4", 75), ("a.mov o.mp4", 75),
                             ("a.mov o.avi", 75), ("trimmed.mp4 o.mp4", 60),
                             ("trimmed.mp4 o.mkv", 60), ("a.mp4 o.mp4 --start=1", 45),
                             ("a.ts o.mkv --start=1 --duration=1", 30)):
            self.assertEqual(self.attempt(words).returncode, 0, words)
            made = words.split()[1]
            lights = frames(made).mean((1, 2, 3))
            flash = times(made)[np.argmax(lights > 0.5)] - float(
                probe(made, "-show_format")["format"]["start_time"])
            self.assertEqual(len(lights), count, words)
            self.assertAlmostEqual(np.argmax(sound(made) > 0.04) / 8000, flash, None, words, 0.03)

    def test_a_change_of_size(self):
        self.make_clip("a.ts", "-pix_fmt yuv420p -c:v libx264")
        self.make_clip("b.ts", "-s 80x48 -pix_fmt yuv420p -c:v libx264")
        Path("in.ts").write_bytes(Path("a.ts").read_bytes() + Path("b.ts").read_bytes())
        self.blur("in.ts out.mp4 radius=0", "changes its size")
        np.testing.assert_allclose(times("out.mp4"), np.arange(30) / 30, atol=0.002)
        self.assertGreater(psnr(frames("out.mp4")[15:], frames("a.ts")), 32)

    def test_sparse_subtitles_hold_nothing_up(self):
        Path("s.srt").write_text("1\n00:00:40,000 --> 00:00:41,000\nLate\n")
        self.make_clip("in.mkv", "-s 32x32 -r 5 -pix_fmt yuv420p -c:a aac",
                       "-f lavfi -i sine=d=45 -i s.srt", 45)
        for made in ("out.mkv", "out.mov"):
            self.blur(f"in.mkv {made} radius=2")
            self.assertRegex(ffmpeg(f"-i {made} -f srt -"), rb"00:00:40,0.. --> 00:00:41,0")

    def test_a_transport_stream_starts_at_its_first_frame(self):
        self.make_clip(
            "in.ts", "-pix_fmt yuv420p -c:v libx264 -c:a aac -output_ts_offset 100", TONE)
        self.blur("in.ts out.mp4 view=depth"
                  " depth-invert=true depth-source=linear focus-falloff=0 focus-range=0..1",
                  "The clip ends after 0.50 seconds")
        self.assertEqual(len(probe("out.mp4")["streams"]), 2)
        sharp = frames("out.mp4")[..., 1].mean((1, 2))
        self.assertLess(np.abs(sharp - np.arange(15) / 45).max(), 0.025)

    def test_frame_i_meets_map_i(self):
        self.make_clip("in.mp4", seconds=1)
        greys = np.repeat(np.arange(30, dtype=np.uint8) * 8, WIDTH * HEIGHT).tobytes()
        raw = f"-f rawvideo -pix_fmt gray -s {WIDTH}x{HEIGHT} -framerate"
        ffmpeg(f"{raw} 24 -i - -pix_fmt yuv420p -crf 1 map.mp4", greys)
        ffmpeg(f"{raw} 24 -i - -start_number 7 m%03d.png", greys)
        ffmpeg(f"{raw} 10 -i - -frames 10 -pix_fmt yuv420p -crf 1 slow.mp4", greys)
        for name, step in (("map.mp4", 1), ("m%03d.png", 1), ("slow.mp4", 3)):
            self.blur(f"in.mp4 out.mp4 view=depth depth={name}")
            self.assertEqual(list(shown_maps("out.mp4")), list(np.arange(30) // step), name)

    def test_sequences(self):
        for number in range(5, 9):
            Image.new("RGB", (WIDTH, HEIGHT), (8 * number,) * 3).save(f"in{number:02}.png")
        self.blur("in%02d.png out.mp4 --framerate=24")
        self.assertEqual(list(shown_maps("out.mp4")), [5, 6, 7, 8])
        self.assertEqual(probe("out.mp4")["streams"][0]["r_frame_rate"], "24/1")
        self.blur("in%02d.png out%d.png")
        self.assertEqual(load("out7.png").getpixel((9, 9)), (56, 56, 56))
        self.refuses("in%02d.png in%02d.png", "both input and output")
        Path("in07.png").unlink()
        self.refuses("in%02d.png out.mp4", "in07.png")
