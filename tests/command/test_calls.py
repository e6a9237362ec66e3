"""A PipeWire camera that plays a file to a daemon of its own, and bokehblur set."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import desktop
import numpy as np
from PIL import Image
from support import COMMAND, HEIGHT, WIDTH, CommandTest, board, psnr


def watch(count=3, width=WIDTH, height=HEIGHT):
    """The frames that a new client gets, from its first on."""
    rest = "videoconvert ! video/x-raw,format=RGB ! fdsink sync=false"
    raw = subprocess.check_output(desktop.client(count, rest), timeout=30)
    return np.frombuffer(raw, np.uint8).reshape(count, height, width, 3) / 255


def holds_open(process, name):
    links = (os.path.realpath(link) for link in Path(f"/proc/{process.pid}/fd").iterdir())
    return any(name in link for link in links)


class CallTest(CommandTest):
    def setUp(self):
        super().setUp()
        if "GST_PLUGIN_SYSTEM_PATH_1_0" in os.environ or not shutil.which("wireplumber"):
            self.skipTest("needs PipeWire, and the system's GStreamer")
        self.sockets = self.enterContext(desktop.session()) / "bokehblur"
        self.daemon = self.enterContext(desktop.pipewire())

    def film(self):
        self.make_clip("in.mp4", "-pix_fmt yuv420p -qp 1 -preset ultrafast -r 10", seconds=60)

    def start(self, words):
        process = self.enterContext(desktop.started(
            COMMAND, "camera", "to=pipewire", *words.split(), stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE, text=True))
        desktop.wait_for_pipewire(f'"application.process.id": {process.pid}')
        return process


class Calls(CallTest):
    """With no map, so that the whole checkerboard is blurred or sharp."""

    SHARP = "device=in.mp4 depth-source=pad reference-height=0 highlight-gain=0 radius=0"

    def setUp(self):
        super().setUp()
        Image.fromarray(board()).convert("RGB").save("photo.png")
        self.film()

    def test_set_changes_the_next_frame(self):
        self.start(self.SHARP)
        self.assertGreater(psnr(watch()[0, ..., 1], board() / 255), 35)
        self.blur("set radius=9 blades=5", "kernel=polygon")
        self.assertLess(watch().std(), 0.05)

        printed = self.blur("set").stdout
        self.assertEqual(printed.split()[-2:], ["radius=9", "blades=5"])
        self.blur(f"set {printed}")
        self.assertEqual(self.blur("set").stdout, printed)

    def test_what_is_refused_changes_nothing(self):
        self.start(self.SHARP)
        for words, part in (("radius=many", "radius=many"), ("raduis=1", "mean radius"),
                            ("depth=person", "starts"), ("model_location=a", "starts"),
                            ("focus=0..1", "no keys"), ("@preset=none", "no preset"),
                            ("9", "value"), ("kernel=image", "aperture-location"),
                            ("kernel=image aperture-location=no.png", f"{os.getcwd()}/no.png"),
                            ("profile=" + "1," * 3000, "4096 bytes")):
            self.refuses(f"set radius=9 {words}", part)
        self.assertGreater(watch().std(), 0.45)

    def test_the_socket_is_private_and_takes_only_requests(self):
        self.start(self.SHARP)
        path, = self.sockets.iterdir()
        self.assertEqual((self.sockets.stat().st_mode & 0o777, path.stat().st_mode & 0o777),
                         (0o700, 0o600))
        for packet in (b"quit\0", b"set\0radius=9", b"set\0radius=9\0" + bytes(5000), None):
            client = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
            client.settimeout(20)
            client.connect(str(path))
            if packet:
                client.send(packet)
                self.assertEqual(client.recv(999)[:1], b"-")
        # The last client is still connected, and says nothing.
        self.assertGreater(watch().std(), 0.45)
        self.assertIn("radius=0", self.blur("set").stdout)

    def test_none_two_and_a_crashed_one(self):
        self.refuses("set radius=9", "No camera is running", "bokehblur camera")
        first, second = self.start(self.SHARP), self.start(self.SHARP)
        self.refuses("set radius=9", "2 cameras", f"{first.pid}", f"{second.pid}")
        first.kill()
        first.wait()
        self.blur("set radius=9")
        self.assertEqual(len(list(self.sockets.iterdir())), 1)
        second.terminate()
        second.wait()
        self.assertEqual(list(self.sockets.iterdir()), [])

    def test_it_lets_go_without_a_client_and_waits_for_a_camera_that_is_gone(self):
        camera = self.start(self.SHARP)
        watch()
        desktop.wait_until(lambda: not holds_open(camera, "in.mp4"), "the camera is closed")
        os.rename("in.mp4", "away.mp4")
        line = desktop.client(1, "fdsink sync=false")
        with desktop.started(*line, stdout=subprocess.PIPE) as client:
            self.assertIn("in.mp4", camera.stderr.readline())
            os.rename("away.mp4", "in.mp4")
            self.assertEqual(len(client.communicate(timeout=30)[0]), 2 * WIDTH * HEIGHT)
        self.assertIn("is back", camera.stderr.readline())

    def test_it_ends_when_pipewire_does(self):
        camera = self.start(self.SHARP)
        self.daemon.terminate()
        self.assertIn("PipeWire", camera.communicate(timeout=20)[1])
        self.assertEqual(camera.returncode, 1)
        self.refuses(f"camera to=pipewire {self.SHARP}", "PipeWire does not answer")

    def test_with_no_video4linux_camera_it_takes_pipewires(self):
        if list(Path("/dev").glob("video*")):
            self.skipTest("would open this machine's camera")
        line = (f"gst-launch-1.0 -q videotestsrc is-live=true pattern=checkers-4 !"
                f" video/x-raw,format=YUY2,width={WIDTH},height={HEIGHT},framerate=30/1 !"
                " pipewiresink mode=provide"
                " stream-properties=p,media.class=Video/Source,node.name=sensor")
        self.enterContext(desktop.started(*line.split()))
        desktop.wait_for_pipewire("Video/Source")
        self.start(self.SHARP.replace("device=in.mp4", ""))
        desktop.wait_for_pipewire('"node.name": "bokehblur"')
        self.assertGreater(watch()[..., 1].std(), 0.3)
        self.blur("set radius=9")
        self.assertLess(watch()[..., 1].std(), 0.05)
