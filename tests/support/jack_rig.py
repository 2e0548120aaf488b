"""A real JACK server on its dummy driver, and a client that plays into Terzo and records its MIDI."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from collections import deque
from pathlib import Path

import numpy as np

from .live import wait_for

RATE_HZ = 48_000
PERIOD_FRAMES = 1024
SOUND_PORT = "PortAudio:in_0"
CLOCK_PORT = "terzo:clock"
# JACK has room for eight names, and frees a killed server's only when that name is used again.
_NAMES = [f"terzo-test-{number}" for number in range(4)]
_TIMEOUT_S = 20
# JACK 2 can deadlock when a client closes while others come and go, so these are closed after their server.
_clients = []


def jack_is_installed():
    return os.name == "posix" and shutil.which("jackd") is not None


def _claim_a_name():
    """One that no other run is using. The server inherits the lock, so one that was left running keeps its name."""
    import fcntl

    for name in _NAMES:
        claim = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}.lock").open("w")  # noqa: SIM115
        try:
            fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            claim.close()
        else:
            return name, claim
    raise RuntimeError("Every name for a test server is in use. End the jackd processes that were left running.")


class Server:
    def __init__(self, rate_hz, period_frames, synchronous):
        self.name, self.claim = _claim_a_name()
        self._command = f"jackd -n {self.name} -r {'-S' * synchronous} -d dummy -r {rate_hz} -p {period_frames}".split()
        self.process = None

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self._command, pass_fds=[self.claim.fileno()], **quiet)
        with contextlib.suppress(subprocess.TimeoutExpired):  # it found the server, and hung in closing
            subprocess.run(["jack_wait", "-w", "-t", str(_TIMEOUT_S)], check=True, timeout=_TIMEOUT_S + 5, **quiet)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.kill()


@contextlib.contextmanager
def jack_server(rate_hz=RATE_HZ, period_frames=PERIOD_FRAMES, *, synchronous=True):
    """While it lasts, this process and its children find the audio input "system" and JACK's MIDI.

    A synchronous server loses nothing on a busy computer, but waits seconds for each client that is killed.
    """
    before = dict(os.environ)
    server = Server(rate_hz, period_frames, synchronous)
    os.environ.update(JACK_DEFAULT_SERVER=server.name, JACK_NO_START_SERVER="1", JACK_NO_AUDIO_RESERVATION="1")
    try:
        server.start()
        yield server
    finally:
        server.stop()
        server.claim.close()
        while _clients:
            _clients.pop().close()
        for name in ("JACK_DEFAULT_SERVER", "JACK_NO_START_SERVER", "JACK_NO_AUDIO_RESERVATION"):
            os.environ.pop(name)
        os.environ.update(before)


class Gear:
    """The band, a drum machine ("NAME:in") and a footswitch ("NAME:pedal"), all on one sample clock.

    It lasts until its server stops: deactivating would cancel its thread, perhaps with the GIL held.
    """

    def __init__(self, name="gear"):
        import jack

        self.client = jack.Client(name, no_start_server=True)
        _clients.append(self.client)
        self.received = []  # (frame, bytes)
        self.frames = 0
        self.xruns = 0
        self.began_frame = None
        self._sound = np.zeros(0, np.float32)
        self._to_press = deque()
        self._out = self.client.outports.register("sound")
        self._midi_in = self.client.midi_inports.register("in")
        self._pedal = self.client.midi_outports.register("pedal")
        self.client.set_process_callback(self._process)
        self.client.set_xrun_callback(lambda _: setattr(self, "xruns", self.xruns + 1))
        self.client.activate()

    def unplug_drum_machine(self):
        port, self._midi_in = self._midi_in, None
        frames = self.frames
        wait_for(lambda: self.frames > frames)
        port.unregister()

    def plug_in_drum_machine(self):
        self.received = []
        self._midi_in = self.client.midi_inports.register("in")

    def has_port(self, name):
        return any(port.name == name for port in self.client.get_ports())

    def plug_in(self, port=SOUND_PORT):
        self.client.connect(self._out, port)

    def record(self, port=CLOCK_PORT):
        self.client.connect(port, self._midi_in)

    def play(self, samples):
        self.began_frame = None
        self._sound = np.asarray(samples, np.float32)

    @property
    def played_s(self):
        return 0.0 if self.began_frame is None else (self.frames - self.began_frame) / self.client.samplerate

    def press(self, *message):
        self._to_press.append(bytes(message))

    def messages(self):
        return [message for _, message in list(self.received)]

    def _process(self, frames):
        if self.began_frame is None and self._sound.size:
            self.began_frame = self.frames
        out = self._out.get_array()
        piece = self._sound[self.frames - (self.began_frame or 0) :][:frames]
        out[: piece.size], out[piece.size :] = piece, 0
        drum_machine = self._midi_in
        for offset, data in drum_machine.incoming_midi_events() if drum_machine else ():
            self.received.append((self.frames + offset, bytes(data)))
        self._pedal.clear_buffer()
        while self._to_press:
            self._pedal.write_midi_event(0, self._to_press.popleft())
        self.frames += frames
