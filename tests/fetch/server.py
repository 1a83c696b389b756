"""A loopback web server that misbehaves to order."""

import threading
import zlib
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

PAGE = b"<!DOCTYPE html>\n<html><body>Sign in to use this network</body></html>"


class Server(ThreadingHTTPServer):
    """Serves `files`. Each request for a path uses up one of its `faults`: a status, "cut", "stall" or "page"."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.faults = defaultdict(list)
        self.log = []
        self.ranges = True
        self.heeds_if_range = True
        self.tags = True
        self.closing = threading.Event()

    def downloads(self):
        return [path for path, status, _ in self.log if status in (200, 206)]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        fault = server.faults[self.path].pop(0) if server.faults[self.path] else None
        body = PAGE if fault == "page" else server.files.get(self.path)
        if fault == "stall":
            server.closing.wait(5)
            return
        if isinstance(fault, int) or body is None:
            self.answer(fault or 404, {}, b"")
            return
        tag = f'"{zlib.crc32(body)}"'
        headers = {"ETag": tag} if server.tags else {}
        status, same = 200, self.headers["If-Range"] == tag or not server.heeds_if_range
        if self.headers["If-None-Match"] == tag:
            status, body = 304, b""
        elif self.headers["Range"] and server.ranges and same:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206 if start < len(body) else 416, body[start:]
        self.answer(status, headers, body, len(body) // 2 if fault == "cut" else len(body))

    def answer(self, status, headers, body, sent=0):
        self.server.log.append((self.path, status, sent))
        self.send_response(status)
        for key, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass
