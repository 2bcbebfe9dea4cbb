"""Homogenised moment magnitudes. Start with `homogenise.convert`.

relations                  a conversion relation
estimates                  what each measure says of M, under either convention
ranking                    which of an event's measures count
relation_warnings          relations that are used where they do not hold
derive, pairs, regression  a region's own relations
"""
