import io

import pytest
import xlsxwriter

from helpers import read
from readers.samples import TABLE

COLUMNS = ["record_id", "time", "latitude", "longitude", "depth_km"]


def workbook():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(["My catalog", *TABLE.splitlines()]):
            sheet.write_row(
                number,
                0,
                [
                    float(cell) if cell[-3:].replace(".", "").isdigit() and ":" not in cell else cell
                    for cell in line.split(",")
                ],
            )
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.encode("cp1252"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t"),
        "Earthquakes of somewhere\n\n# a note\n" + TABLE.replace("\ne2", "\n\n,,,,,,\ne2"),
        TABLE.replace("Latitude,Longitude,Depth", "LAT,lon,Depth (km)"),
        TABLE.replace("36.39,-112.5", "36.39 N,112.5 W"),
        TABLE.replace("Time", "Date,Time").replace("2001-03-25T", "25/03/2001,").replace("2002-11-04T", "04/11/2002,"),
        TABLE.replace("Time", "yr,mo,dy,hr,min,sec")
        .replace("2001-03-25T04:05:", "2001,3,25,4,5,")
        .replace("2002-11-04T00:00:", "2002,11,4,0,0,"),
        TABLE.replace("04:05:06.5", "06:05:06.5+02:00"),
        "".join(TABLE.splitlines(True)[n] for n in (0, 2, 1)),
        workbook(),
    ],
    ids=range(14),
)
def test_the_same_table_as_people_save_it(content):
    found, plain = read(content), read(TABLE)
    assert found.records[COLUMNS].equals(plain.records[COLUMNS]) and found.measures.equals(plain.measures)
