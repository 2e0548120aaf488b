"""Where results go: MIDI, OSC, the event log and result files."""
