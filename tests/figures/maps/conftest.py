import socket

import pytest


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """No figure may touch the network."""

    def refuse(*arguments):
        pytest.fail(f"A figure tried to reach the network: {arguments}")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
