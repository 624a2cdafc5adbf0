"""The questions that users ask about their own data, each declared once.

A declaration lists a question's options and has the one function that runs it. The page's form, the
command's flags and the JSON route are all made from it.
"""
