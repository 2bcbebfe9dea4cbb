"""One module for each rule: the step's settings, how they are taken from a study, and its work.

Each module imports the science inside `work`. Every run plans all of the steps, and so stays quick, because planning
loads neither NumPy nor pandas.
"""
