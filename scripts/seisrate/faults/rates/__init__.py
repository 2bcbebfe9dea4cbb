"""How often a fault breaks. Start with `rating.rate_branches`.

methods, rating                   which method a fault's keys ask for, and each method's equation
distributions                     seismic moment, and the magnitude-frequency distributions
paleoseismic, renewal             Poisson and Brownian passage time rates from a record of earthquakes
records, histories, ordered_ages  the sequences of earthquakes that a record allows
displacement                      mean displacement from trench sites
"""
