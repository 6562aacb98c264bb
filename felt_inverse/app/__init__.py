"""The workbench: three views of a project's folder, served to a browser on this machine.

``server`` listens, ``guards`` turns strangers away, and ``routes`` leads to ``sources``, ``review``
and ``live_map``, each a view with its actions. ``bench`` holds what they share, and ``analysis``
runs the full one. The pages are drawn here; the scripts only send actions and swap pages in.
It holds no science, and may import ``project`` and all below it.
"""
