"""From the records of several agencies to one uniform, declustered catalog.

A *record* is one source's account of an earthquake, an *event* is the earthquake itself, and a *measure* is one
reported size: a magnitude, an intensity or a felt area. The method is that of Arabasz (Working Group on Utah
Earthquake Probabilities, 2013), and docs/catalog.md describes it. In the order that data passes through them:

    merge        joins records into events     with records, edits, decisions, matching, review, look_alikes
    cull         leaves out unwanted events
    derive       fits conversion relations     with pairs, regression
    magnitudes   gives each event one M        with relations, relation_files, estimates, ranking
    decluster    finds the dependent events    with gardner_knopoff
    ledger       gives each input line a fate

`simulate` invents catalogs with a known answer, and `changes` pairs the events of two builds.
"""
