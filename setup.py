"""Finds the subpackages, which pyproject.toml cannot do for folders that are installed under another name."""

from setuptools import find_namespace_packages, setup

FOLDERS = ("kernels", "engine", "gui", "presets")

found = find_namespace_packages(include=[*FOLDERS, *(f"{folder}.*" for folder in FOLDERS)])
setup(packages=[f"terzo.{name}" for name in found], package_dir={f"terzo.{folder}": folder for folder in FOLDERS})
