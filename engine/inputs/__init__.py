"""Where sound comes from: devices, files and the demo."""
