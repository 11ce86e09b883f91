"""The SWIPT Explorer dashboard. `create_app` is its only public name."""

from .factory import create_app

__all__ = ["create_app"]
