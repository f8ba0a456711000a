"""The page that shows a search: served live by `watch`, or saved by `solve --report`."""
