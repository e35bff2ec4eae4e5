"""A slave on a pty of its own that is exactly as fast as the standard allows: `paced_slave.py BAUD`.

It answers a read of 10 registers 3.5 characters after the request's wire time, and hands the reply
over each millisecond, as USB does. After each COUNT exchanges it prints their rate and the silences
that the master left.
"""

import fcntl
import itertools
import json
import os
import select
import statistics
import sys
import termios
import time
import tty

REQUEST = bytes.fromhex("01 03 00 00 00 0A C5 CD")
# Registers 1 to 10, with the checksum that pymodbus gives.
REPLY = bytes.fromhex("01 03 14 0001 0002 0003 0004 0005 0006 0007 0008 0009 000A 8F16")
WARM_UP = 20
# Sleeping ends late by about this much, so the rest is waited out.
SLEEP_ERROR = 0.0002


def wait_until(due):
    time.sleep(max(0.0, due - SLEEP_ERROR - time.monotonic()))
    while time.monotonic() < due:
        pass


def read_request(master, slave):
    """Returns when its first byte came, or None if the master has gone."""
    if not select.select([master], [], [], 0.5)[0]:
        # Chromium leaves the tty exclusive when it closes it, which would block the next master.
        fcntl.ioctl(slave, termios.TIOCNXCL)
        # The reply that a master left unread would confuse the next.
        termios.tcflush(slave, termios.TCIFLUSH)
        return None
    came, request = time.monotonic(), b""
    while len(request) < len(REQUEST):
        request += os.read(master, len(REQUEST) - len(request))
    assert request == REQUEST, request.hex(" ")
    return came


def answer(master, start, character):
    """Returns the time just before the last byte was handed over."""
    step = max(1, int(0.001 / character))
    for first in range(0, len(REPLY), step):
        end = min(first + step, len(REPLY))
        if end == len(REPLY):
            wait_until(start + end * character)
        else:
            time.sleep(max(0.0, start + end * character - time.monotonic()))
        handed_over = time.monotonic()
        os.write(master, REPLY[first:end])
    return handed_over


def main(baud, count):
    master, slave = os.openpty()
    tty.setraw(slave)
    print(json.dumps({"app": os.ttyname(slave)}), flush=True)
    character = 10 / baud
    silence = 0.00175 if baud > 19200 else 3.5 * character
    cycle = (len(REQUEST) + len(REPLY)) * character + 2 * silence
    exchanges = []
    while True:
        came = read_request(master, slave)
        if came is None:
            exchanges.clear()
            continue
        exchanges.append((came, answer(master, came + len(REQUEST) * character + silence, character)))
        if len(exchanges) == WARM_UP + count + 1:
            timed = exchanges[WARM_UP:]
            silences = [later[0] - earlier[1] for earlier, later in itertools.pairwise(timed)]
            share = count * cycle / (timed[-1][0] - timed[0][0])
            typical = cycle / statistics.median(later[0] - earlier[0] for earlier, later in itertools.pairwise(timed))
            print(json.dumps({"share": share, "typical": typical, "least": min(silences), "due": silence}), flush=True)


main(*map(int, sys.argv[1:]))
