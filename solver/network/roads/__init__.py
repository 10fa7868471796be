"""The builder of networks from road maps."""
