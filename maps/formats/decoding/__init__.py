"""What comes before any reader: detecting the format, decoding text and unpacking archives."""
