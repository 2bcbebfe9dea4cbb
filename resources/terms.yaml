# The terms that the report defines, under the table whose presence calls for them.
declustered:
  M: Moment magnitude, measured or converted from another scale. Mw is one that was measured.
  Sigma, ±: A standard error.
  Source: In the sections on the catalog, one agency's catalog. Elsewhere, a fault or an area that makes earthquakes.
  Decimal year: Such as 2012.75, which is three quarters of the way through 2012.
  Record, event: A record is one catalog's account of an earthquake. An event is the earthquake, with all its records.
  Measure: One statement of an event's size, such as a local magnitude (ML), a coda magnitude (MC), a body-wave or surface-wave magnitude (mb, Ms), an epicentral intensity (I0) or a felt area (FA).
  Relation: An equation that turns one kind of measure into M. The report calls each by the name that its table gives it.
  Mainshock, dependent: A dependent event is a foreshock or an aftershock of a larger one. All others are mainshocks.
  Culled, unsized, rejected: A culled event is outside the region or the period, or is of an excluded kind. An unsized one has no usable magnitude. A rejected line could not be read.
fits:
  Fit: One Gutenberg-Richter line, fitted to the earthquakes of one region or zone. It counts mainshocks, unless it is said to count all earthquakes.
  a, b: In log10 N = a − b M, where N is the annual number of earthquakes of magnitude M or more, a sets the level and b the slope. The number at the maximum magnitude is taken off N.
  Complete: A range of magnitudes, or bin, is complete from the year in which all its earthquakes began to be recorded. The smallest such magnitude at any time is the magnitude of completeness.
  N*: What one earthquake counts for, once the error of its magnitude is allowed for. Errors carry more small earthquakes up past any magnitude than large ones down, so a plain count is biased. Σ N* is the corrected count.
  Return period: One over the annual rate. It is the mean time between such earthquakes, and no schedule.
  Poisson: Occurring at a steady rate, with no memory of the last earthquake. The probability of one or more in t years is 1 − exp(−rate × t).
  b-positive: An estimate of b from the rises in magnitude between one event and the next. It is a cross-check, and enters no rate.
  p: The probability of a departure as large as the one seen, if the assumption that is tested were true.
  Forward in time, largest first: Two orders in which declustering windows are applied. In the first each event's window looks only ahead. In the second the largest events claim their neighbours first, before and after.
skill:
  Gain: How many times more likely a grid makes each later earthquake than an even spread of the same rate does.
sources:
  M: Moment magnitude, measured or converted from another scale. Mw is one that was measured.
  Poisson: Occurring at a steady rate, with no memory of the last earthquake. The probability of one or more in t years is 1 − exp(−rate × t).
  Source, system: A fault source is one fault, or one way in which the segments of a system break, alone or together.
  Logic tree, node, branch: Each uncertain value is a node, with weighted choices. A branch is one choice at every node, and its weight is the product of theirs. The branches stand for epistemic uncertainty, which better data could settle.
  Swing: The range of a source's mean rate over the choices of one node, as a share of its mean rate.
  Characteristic earthquake: The largest size of earthquake that a fault source makes.
  Background: The earthquakes that the catalog accounts for, on faults that the study does not list.
  Time-dependent, aperiodicity: Under a renewal model the probability grows with the time since a fault's last earthquake. The aperiodicity is the scatter of its intervals, as a share of their mean.
  Moment: Rigidity × area × slip, in newton metres. log10 of it is 1.5 M + 9.05.
ground_motion:
  M: Moment magnitude, measured or converted from another scale. Mw is one that was measured.
  Poisson: Occurring at a steady rate, with no memory of the last earthquake. The probability of one or more in t years is 1 − exp(−rate × t).
  Logic tree, node, branch: Each uncertain value is a node, with weighted choices. A branch is one choice at every node, and its weight is the product of theirs. The branches stand for epistemic uncertainty, which better data could settle.
  PGA, SA: Peak ground acceleration, and the spectral acceleration of an oscillator of one period with 5% damping. Both are in g, the acceleration of gravity.
  Hazard curve: The annual rate at which each acceleration is exceeded at a site.
  Uniform hazard spectrum: The accelerations, period by period, that have one probability of being exceeded. No single earthquake need give them all.
  Rrup: The shortest distance from a site to a rupture.
  Aleatory variability: How much the shaking differs among earthquakes of one magnitude and distance. It is a model's sigma.
  Vs30: The mean speed of shear waves in the top 30 m of ground.
  Hanging wall: The ground above a dipping fault.
fractiles:
  Fractile: The 84% fractile is the rate of exceedance that 84% of the logic tree's weight does not pass.
disaggregation_means:
  Epsilon, ε: How many sigmas an acceleration lies above the median that a model gives for a rupture.
hanging_wall:
  Hanging wall: The ground above a dipping fault.
  Rx, C1 to C4: Rx is the level distance from the fault's top edge, across its strike. C1 is the size of the hanging-wall effect, C2 and C3 shape its growth with Rx, and C4 its growth with M.
