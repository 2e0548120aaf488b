"""The window. It draws and sends commands, and analyses nothing."""
