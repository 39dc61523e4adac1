"""A well's site, path and rock, which every step shares, and the record of those steps."""
