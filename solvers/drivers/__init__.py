"""Propagators made of other propagators."""
