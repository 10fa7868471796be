"""The evolutionary algorithms and their parts.

Sections, figures and equations are those of the MMEA-SES paper, unless a module names another.
"""
