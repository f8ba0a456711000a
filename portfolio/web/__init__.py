"""The server and the look that the pages of `watch` and `configure` share."""
