"""Compiled inner loops.

A kernel allocates nothing. It works in arrays that its Python driver owns, and returns a status
when it runs out of fuel or of room. The driver checks the budget, grows an array if asked to, and
calls again; the kernel carries on where it stopped. That is also what lets Ctrl-C through.
"""
