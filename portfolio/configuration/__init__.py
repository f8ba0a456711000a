"""Choosing a product step by step: the configurator, its explanations and its page."""
