"""From the records of several sources to events. Start with `events.merge`.

records               the records of all sources, in one table
edits, decisions      a person's decisions, and how they are applied
matching              which records are one earthquake
review                what a person should still decide
suspected_duplicates  events that would be one, but for a common error in one catalog
"""
