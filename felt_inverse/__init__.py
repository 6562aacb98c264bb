"""Locate historical earthquakes from how often each place felt their aftershocks.

Each name is imported when it is first used, so that importing the package costs nothing.
"""

import lazy_loader

from felt_inverse import moved

moved.keep_old_paths()

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
