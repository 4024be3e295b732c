"""Building an unavoidable set of reducible configurations from rules alone. Start reading at `search`."""
