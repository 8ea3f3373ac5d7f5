"""R's side: live R, recordings, and looking inside R's functions."""
