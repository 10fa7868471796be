"""The forms that `Map` itself reads and writes: JSON, a CEC 2021 problem, and the stored binary form.

`Map` imports these modules, so they do not import it: a reader returns `MapFields`, and a writer takes `MapContent`.
"""
