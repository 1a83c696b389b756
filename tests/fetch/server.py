"""A loopback web server that misbehaves to order."""

import re
import threading
import time
import zlib
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import groupby

PAGE = b"<!DOCTYPE html>\n<html><body>Sign in to use this network</body></html>"


class Server(ThreadingHTTPServer):
    """Serves `files`. Each request for a path uses up one of its `faults`: a status, a status with its
    headers, "cut", "stall" or "page". A file may be a function that makes it. `service` answers what is under /api/.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.faults = defaultdict(list)
        self.log = []
        self.times = []
        self.clock = time
        self.service = None
        self.ranges = True
        self.heeds_if_range = True
        self.tags = True
        self.closing = threading.Event()

    def downloads(self):
        """The files of which anything was sent, each once however many parts were asked for in a row."""
        return [path for path, _ in groupby(path for path, status, _ in self.log if status in (200, 206))]

    def traffic(self, part=""):
        """The requests for paths that hold `part`, and the bytes of their answers."""
        sizes = [sent for path, _, sent in self.log if part in path]
        return len(sizes), sum(sizes)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        fault = server.faults[self.path].pop(0) if server.faults[self.path] else None
        body = PAGE if fault == "page" else server.files.get(self.path)
        body = body() if callable(body) else body
        if isinstance(fault, tuple):
            self.answer(*fault, b"")
            return
        if body is None and fault is None and self.path.startswith("/api/"):
            status, body = server.service(self)
            self.answer(status, {}, body, len(body))
            return
        if fault == "stall":
            server.closing.wait(5)
            return
        if isinstance(fault, int) or body is None:
            self.answer(fault or 404, {}, b"")
            return
        tag = f'"{zlib.crc32(body)}"'
        headers = {"ETag": tag} if server.tags else {}
        status, same = 200, self.headers["If-Range"] in (None, tag) or not server.heeds_if_range
        if self.headers["If-None-Match"] == tag:
            status, body = 304, b""
        elif self.headers["Range"] and server.ranges and same and fault != "page":
            first, last = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"]).groups()
            start, stop = int(first), min(int(last or len(body)) + 1, len(body))
            headers["Content-Range"] = f"bytes {start}-{stop - 1}/{len(body)}"
            status, body = 206 if start < len(body) else 416, body[start:stop]
        self.answer(status, headers, body, len(body) // 2 if fault == "cut" else len(body))

    do_POST = do_GET

    def answer(self, status, headers, body, sent=0):
        self.server.log.append((self.path, status, sent))
        self.server.times.append(self.server.clock.time())
        self.send_response(status)
        for key, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(key, str(value))
        self.end_headers()
        with suppress(ConnectionError):  # the client hangs up on a whole file when it asked for a part
            self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass
