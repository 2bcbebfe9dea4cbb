"""The functions that `import seisrate` offers.

They only check what the caller gives, and hand it to the functions that the pipeline's steps call. No number is
computed here.
"""
