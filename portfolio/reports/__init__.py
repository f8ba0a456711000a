"""An evaluation in words, tables and plots."""

from .page import require_plots, write_report

__all__ = ["require_plots", "write_report"]
