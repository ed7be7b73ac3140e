"""Sage and GAP together: conversion, the GAP package MinPolyNP, and the worker that serves it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gap_bridge.installation import gap_command

if TYPE_CHECKING:
    from gap_bridge.conversion import load, to_gap, to_sage

__all__ = ["gap_command", "load", "to_gap", "to_sage"]


def __getattr__(name: str) -> Any:
    # Sage is imported on first use: starting GAP does not need it, and the worker forks before it.
    if name in __all__:
        return getattr(import_module("gap_bridge.conversion"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
