"""The server that `watch` and `configure` share, and the look of all pages."""
