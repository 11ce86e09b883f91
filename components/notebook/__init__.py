"""The page's figures for a notebook or a script. Nothing here starts a server."""
