"""Cracks and grain contacts that close under stress, and that trap fluid when a wave is fast."""
