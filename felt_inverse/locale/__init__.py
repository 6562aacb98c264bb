"""Text for people, in English and Japanese. It imports nothing else of the package.

The source holds the English. ``ja/*.po`` holds the Japanese, one gettext file a subject, and
``tools/catalogue.py`` keeps those files in step with the source and compiles them.
"""

from felt_inverse.locale.messages import LANGUAGES, Notice, Say, joined, tr, translated
from felt_inverse.locale.system import current_language, system_language

__all__ = [
    "LANGUAGES",
    "Notice",
    "Say",
    "current_language",
    "joined",
    "system_language",
    "tr",
    "translated",
]
