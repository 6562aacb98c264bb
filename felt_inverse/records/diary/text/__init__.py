"""From files, folders and TEI to one running text that is still tied to its sources."""
