"""A mail server on this machine that keeps what it gets, and misbehaves on request."""

import email
import email.policy
import socketserver
import threading


class _Session(socketserver.StreamRequestHandler):
    def say(self, line):
        self.wfile.write(f"{line}\r\n".encode())

    def handle(self):
        server, recipients, carried = self.server, [], 0
        self.say("220 test")
        for line in self.rfile:
            verb = line[:4].upper()
            if verb == b"MAIL" and len(server.received) == server.dies_after:
                return
            if verb == b"MAIL" and carried == server.per_connection:
                self.say("421 4.7.0 too many messages in this connection")
                return
            if verb in (b"MAIL", b"RCPT"):
                address = line.decode().partition("<")[2].partition(">")[0]
                is_over = verb == b"RCPT" and len(server.received) >= server.limit
                if refusal := server.over_limit if is_over else server.refusals.get(address):
                    self.say(refusal)
                    continue
            if verb == b"RCPT":
                recipients.append(address)
            if verb == b"DATA":
                self.say("354 go on")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                parsed = email.message_from_bytes(data, policy=email.policy.default)
                server.received.append((recipients, parsed))
                recipients, carried = [], carried + 1
            self.say("221 bye" if verb == b"QUIT" else "250 ok")


class MailServer(socketserver.TCPServer):
    """Holds its port from the start, and refuses connections until `start`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Session, bind_and_activate=False)
        self.server_bind()
        self.received, self.refusals, self.dies_after, self.running = [], {}, None, False
        self.limit, self.over_limit, self.per_connection = float("inf"), "", None

    def start(self):
        self.server_activate()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        self.running = True

    def close(self):
        if self.running:
            self.shutdown()
        self.server_close()
