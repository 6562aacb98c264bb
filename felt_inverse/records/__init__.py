"""Reading what users have: tables, the JMA bulletin, other formats, dates and diaries."""
