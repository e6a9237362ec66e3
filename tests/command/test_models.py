"""`bokehblur models depth`, against a hub on the loopback interface."""

import hashlib
import os
import resource
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from support import CommandTest

REPOSITORY = "/onnx-community/depth-anything-v2-small/resolve/main/"
CONFIG = b'{"image_mean": [0.485, 0.456, 0.406], "size": {"height": 518, "width": 518}}'


class Hub(BaseHTTPRequestHandler):
    """As the real one does, it states the digest of a large file and points to a store."""

    def do_GET(self):
        server = self.server
        body = server.config if self.path.endswith(".json") else server.model
        if server.fault == "busy":
            server.fault = None
            self.send_response(429)
            self.send_header("Retry-After", "0")
            self.end_headers()
        elif self.path == REPOSITORY + "onnx/model.onnx":
            self.send_response(403 if server.fault == "refusal" else 302)
            self.send_header("Location", "/store")
            if server.fault not in ("no digest", "mirror"):
                digest = hashlib.sha256(body + b"?" * (server.fault == "wrong digest"))
                self.send_header("X-Linked-ETag", f'"{digest.hexdigest()}"')
            self.end_headers()
        elif self.path in ("/store", REPOSITORY + "preprocessor_config.json"):
            self.send_response(200)
            self.send_header("Content-Length", len(body))
            self.send_header("ETag", f'"{"5" * 64}"')
            self.end_headers()
            self.wfile.write(body[:500] if server.fault == "cut" else body)
        else:
            self.send_error(404)

    def do_HEAD(self):
        self.send_response(200)
        if self.server.fault == "mirror":
            self.send_header("ETag", f'"{hashlib.sha256(self.server.model).hexdigest()}"')
        self.end_headers()

    def log_message(self, *_):
        pass


class Models(CommandTest):
    def setUp(self):
        super().setUp()
        self.hub = self.enterContext(HTTPServer(("127.0.0.1", 0), Hub))
        self.hub.config, self.hub.model, self.hub.fault = CONFIG, b"weights" * 999, None
        threading.Thread(target=self.hub.serve_forever, args=(0.02,)).start()
        self.addCleanup(self.hub.shutdown)
        os.environ.update(HF_ENDPOINT=f"http://127.0.0.1:{self.hub.server_port}", no_proxy="*")

    def test_a_download(self):
        self.assertIn("bokehblur models depth", self.blur("models").stdout)
        self.blur("models depth")
        self.assertEqual(Path("data/bokehblur/depth/model.onnx").read_bytes(), self.hub.model)
        self.assertEqual(Path("data/bokehblur/depth/preprocessor_config.json").read_bytes(), CONFIG)
        self.assertRegex(self.blur("models").stdout, r"Apache 2.0\s+\S+/depth/model.onnx")

    def test_a_mirror_states_the_digest_apart(self):
        self.hub.fault = "mirror"
        self.blur("models depth")
        self.assertEqual(Path("data/bokehblur/depth/model.onnx").read_bytes(), self.hub.model)

    def test_a_busy_hub_is_asked_again(self):
        self.hub.fault = "busy"
        self.blur("models depth")
        self.assertEqual(Path("data/bokehblur/depth/model.onnx").read_bytes(), self.hub.model)

    def test_a_failure_leaves_the_model_as_it_was(self):
        self.blur("models depth")
        self.hub.model, self.hub.config = b"newer" * 999, CONFIG + b"\n"
        for self.hub.fault, words in (("refusal", "403"), ("cut", "cut short"),
                                      ("wrong digest", "does not have the SHA-256"),
                                      ("no digest", "known SHA-256")):
            self.refuses("models depth", words)
        self.hub.fault = None
        self.refuses("models depth", "Could not write",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
        self.hub.config = b"<html>"
        self.refuses("models depth", "preprocessor_config.json")
        self.hub.shutdown()
        self.hub.server_close()
        self.refuses("models depth", "Check the network")
