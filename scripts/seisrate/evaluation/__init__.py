"""A finished model against the earthquakes that happened. Start with `tables.py`.

`observed.py` has what a fit counted, and `forecasts.py` and `fault_rates.py` what a model predicts. `comparison.py`
and `moments.py` set the two side by side, and `csep.py` has the tests. `held_out.py` refits on the earlier years alone.
The files of trials take each kind of model through those, and `findings.py` decides what warns.
"""
