"""Graphs whose nodes and edges have attributes, as in networkx: what the attributes mean for a road map."""
