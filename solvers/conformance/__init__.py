"""The checks that every algorithm must pass, built in or not."""
