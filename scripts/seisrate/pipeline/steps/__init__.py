"""The settings of each rule, and how they are taken from a study. There is a module for each file of rules.

Every run plans all of the steps, so these modules load neither NumPy nor pandas.
"""
