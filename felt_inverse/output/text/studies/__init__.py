"""Each study's answer in words. It may import the folder above."""
