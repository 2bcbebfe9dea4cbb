"""Large simulated inputs for the benchmarks."""

import numpy as np
import pyarrow as pa
import pyarrow.csv

from seisrate.catalog.simulate import gutenberg_richter
from seisrate.earth.times import DAY, SECOND, microseconds


def earthquakes(count, degrees_east, seed=0):
    """1975 to 2025, from M 1.5, in a band 10 degrees high. Half are aftershocks."""
    rng, half = np.random.default_rng(seed), count // 2
    magnitude = gutenberg_richter(rng, half, 1, 1.5, 7.4)
    time = rng.integers(microseconds(1975), microseconds(2025), half)
    place = rng.uniform([0, 0], [degrees_east, 10], (half, 2))
    parent = rng.choice(half, half, p=(fertility := 10 ** (0.9 * magnitude)) / fertility.sum())
    delay = (0.005 * 40_000 ** rng.random(half) * DAY).astype(np.int64)
    spread = rng.normal(size=(half, 2)) * 10 ** (0.3 * magnitude[parent, None] - 2.8)
    smaller = gutenberg_richter(rng, half, 1, 1.4, magnitude[parent])
    time, place, magnitude = (
        np.concatenate(pair)
        for pair in ((time, time[parent] + delay), (place, place[parent] + spread), (magnitude, smaller))
    )
    order = np.argsort(time)
    return time[order], place[order], magnitude[order]


def write_catalog(path, time, place, magnitude, rng=None):
    """With `rng`, as another agency would have located them."""
    if rng is not None:
        time = time + (rng.normal(size=len(time)) * SECOND).astype(np.int64)
        place, magnitude = place + rng.normal(0, 0.03, place.shape), magnitude + rng.normal(0, 0.1, len(time))
    columns = {
        "id": np.arange(len(time)),
        "time": (time // 1000).view("datetime64[ms]"),
        "longitude": place[:, 0].round(4),
        "latitude": place[:, 1].round(4),
        "magnitude": magnitude.round(2),
    }
    pyarrow.csv.write_csv(pa.table(columns), path)


def write_quakeml(path, count):
    """Each event has an origin with its quality, and two magnitudes."""
    with path.open("w") as file:
        file.write(
            '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
        )
        file.write('<eventParameters publicID="smi:local/simulated">\n')
        for n, (time, (x, y), m) in enumerate(zip(*earthquakes(count, 10), strict=True)):
            made = (
                "<creationInfo><agencyID>SIM</agencyID><creationTime>2025-01-01T00:00:00Z</creationTime></creationInfo>"
            )
            sizes = "".join(
                f'<magnitude publicID="smi:local/{scale}{n}"><mag><value>{m:.2f}</value>'
                "<uncertainty>0.1</uncertainty></mag>"
                f"<type>{scale}</type><originID>smi:local/o{n}</originID>{made}</magnitude>\n"
                for scale in ("ML", "Mw")
            )
            file.write(
                f'<event publicID="smi:local/e{n}"><type>earthquake</type>'
                f"<preferredOriginID>smi:local/o{n}</preferredOriginID>\n"
                f'<preferredMagnitudeID>smi:local/Mw{n}</preferredMagnitudeID><origin publicID="smi:local/o{n}">\n'
                f"<time><value>{np.datetime64(int(time), 'us')}Z</value></time><latitude>"
                f"<value>{y:.4f}</value></latitude>\n"
                f"<longitude><value>{x:.4f}</value></longitude><depth><value>8000</value></depth>\n"
                f"<quality><usedPhaseCount>20</usedPhaseCount><standardError>0.2</standardError></quality>{made}</origin>\n"
                f"{sizes}</event>\n"
            )
        file.write("</eventParameters></q:quakeml>\n")
