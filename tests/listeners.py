"""Stand-ins for a team's webhook and mail server, on loopback. Each keeps what it is sent."""

import base64
import email
import email.policy
import json
import threading
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, TCPServer


class _Listener(TCPServer):
    def __init__(self, handler):
        super().__init__(("127.0.0.1", 0), handler)
        self.port, self.received = self.server_address[1], []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Webhook(_Listener):
    """Keeps each JSON body while it answers with the `status` 200. Its address holds a token."""

    status = 200

    def __init__(self):
        super().__init__(_Post)
        self.address = f"http://127.0.0.1:{self.port}/hooks/secret-token"


class _Post(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.status == 200:
            self.server.received.append(body)
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *_):
        pass


class MailServer(_Listener):
    """As much of SMTP (RFC 5321, 4954) as takes a message after AUTH PLAIN."""

    login = None

    def __init__(self):
        super().__init__(_Smtp)


class _Smtp(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            verb, reply = line[:4].upper(), b"250 ok"
            if verb == b"EHLO":
                reply = b"250-hello\r\n250 AUTH PLAIN"
            elif verb == b"AUTH":
                self.server.login = base64.b64decode(line.split()[2]).decode().split("\0")[1:]
                reply = b"235 welcome"
            elif verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                message = email.message_from_bytes(data, policy=email.policy.default)
                self.server.received.append(message)
            elif verb == b"QUIT":
                reply = b"221 bye"
            self.wfile.write(reply + b"\r\n")
