"""Reading felt shocks from transcribed diaries, letters and compilations.

``text/`` turns files into one transcript, ``days/`` gives each stretch of it a day, and ``shocks/``
finds and weighs the mentions of shaking. Each imports only those before it; ``reader`` joins them.
"""
