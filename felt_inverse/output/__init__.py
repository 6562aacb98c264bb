"""What is shown and written: text, figures, reports, exports, and each command's folder.

It may import ``studies`` and everything below, and computes nothing that a result should hold.
"""
