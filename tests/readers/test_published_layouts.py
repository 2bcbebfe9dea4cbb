"""One invented earthquake in agencies' and programs' layouts. Each is read rightly, or refused with the key to use.

A layout with an address follows its publisher's page. The others follow the header as public code that reads the
agency's download quotes it, and so are known at second hand.
"""

import re

import pytest
import yaml

from helpers import read
from readers.test_other_layouts import THE_EVENT, the_event
from seisrate.errors import InputError

READ_WITH_ONLY_A_PATH = {
    # earthwise.bgs.ac.uk, OR/18/015, Appendix 1. The commas are ours.
    "BGS bulletin": "YearMoDy,HrMn,Secs,Lat,Lon,kmE,kmN,Dep,Mag,Locality,Int,No,Gap,RMS,ERH,ERZ\n"
    "20160314,2105,11.0,-12.50,-70.25,301.1,402.2,9.5,4.1,TOWN,3,12,120,0.30,2.10,3.20",
    # strike.scec.org/scecwiki, CSEP 2 CATALOG FORMAT
    "CSEP 2": "longitude,latitude,M,epoch_time,depth,catalog_id,event_id\n-70.25,-12.5,4.1,1457989511000,9.5,-1,ci9",
    # service.scedc.caltech.edu/ftp/catalogs/hauksson/Socal_DD/EH_readme
    "Hauksson's relocations": "2016 314 21 5 11.00 12S30.00  70w15.00   9.50   4.10  8     30.1 0.15 11.2 90.0",
    "AFAD's export": "Date,Longitude,Latitude,Depth,Rms,Type,Magnitude,Location,EventID\n"
    "14/03/2016 21:05:11,-70.25,-12.5,9.5,0.3,MW,4.1,Köy (Van),900001",
    "ANSS listing": "Date       Time             Lat       Lon  Depth   Mag Magt  Nst Gap  Clo  RMS  SRC   Event ID\n"
    "2016/03/14 21:05:11.00 -12.5000  -70.2500   9.50  4.10   Mw   78          1.07  NEI 201603142001",
    "BMKG's feed": "Tanggal,Jam,DateTime,Lintang,Bujur,Magnitude,Kedalaman,Wilayah\n"
    "15 Mar 2016,04:05:11 WIB,2016-03-14T21:05:11+00:00,12.50 LS,70.25 BB,4.1,9.5 km,Laut",
    "BMKG's repository": "tgl,ot,lat,lon,depth,mag,note\n2016/03/14,21:05:11.000,-12.5,-70.25,9.5,4.1,Laut",
    "CSN Chile": "Fecha (UTC),Latitud [º],Longitud [º],Profundidad [km],Magnitud [*]\n"
    "2016-03-14 21:05:11,-12.5,-70.25,9.5,4.1",
    "CSN's daily table, with its coordinates parted": "Fecha UTC,Latitud,Longitud,Profundidad,Magnitud\n"
    "2016-03-14 21:05:11,-12.500,-70.250,9.5 km,4.1 Ml",
    "IGP Peru": "ID;FECHA_UTC;HORA_UTC;LATITUD;LONGITUD;PROFUNDIDAD;MAGNITUD;FECHA_CORTE\n"
    "0;20160314;210511;-12.5;-70.25;9.5;4.1;20233112",
    "KNMI": "YYMMDD,TIME,LOCATION,LAT,LON,DEPTH,MAG,EVALMODE\n20160314,210511.00,Dorp,-12.5,-70.25,9.5,4.1,manual",
    "SSN Mexico": 'Fecha,Hora,Magnitud,Latitud,Longitud,Profundidad,"Fecha UTC","Hora UTC","Estatus"\n'
    "2016-03-14,15:05:11,4.1,-12.5,-70.25,9.5,2016-03-14,21:05:11,revisado",
}

CWA = "地震時間,經度,緯度,規模,深度\n2016-03-15 05:05:11,-70.25,-12.5,4.1,9.5".encode("big5")
CWA_COLUMNS = {"time": "地震時間", "longitude": "經度", "latitude": "緯度", "depth": "深度"}

READ_WITH_KEYS = {
    "AFAD's web table": (
        "Tarih(TS),Enlem,Boylam,Derinlik(Km),Tip,Büyüklük,Yer\n15-03-2016 00:05:11,-12.5,-70.25,9.5,MW,4.1,Köy",
        {"time_zone": "+03:00"},
    ),
    "CWA Taiwan": (
        CWA,
        {"encoding": "big5", "time_zone": "+08:00", "columns": CWA_COLUMNS, "measures": [{"column": "規模"}]},
    ),
    "PHIVOLCS, with seconds added": (
        "Date - Time (Philippine Time),Latitude (ºN),Longitude (ºE),Depth (km),Mag,Location\n"
        "15 March 2016 - 05:05:11 AM,-12.50,-70.25,9.5,4.1,004 km N 12° E of Town",
        {"time_zone": "Asia/Manila"},
    ),
    # isesd.hi.is/ESD_Local/CdRom/CdRomEarthquakeParameter.htm. The commas are ours.
    "European Strong-Motion Database": (
        "EDAY,EMONTH,EYEAR,EHOUR,EMIN,ESEC,ELAT,ENS,ELON,EEW,EDEP,EMB\n14,3,2016,21,5,11,12.500,S,70.250,W,9.5,4.1",
        {
            "columns": {field: f"E{field.upper()}" for field in ("day", "month", "year", "hour")}
            | {"minute": "EMIN", "second": "ESEC", "latitude": "ELAT", "longitude": "ELON", "depth": "EDEP"},
            "measures": [{"column": "EMB", "scale": "mb"}],
        },
    ),
}

WITHOUT_A_HEADER = {
    # sites.google.com/view/guoqing-lin/products/long_valley
    "Lin's Long Valley": "2016  3 14 21  5 11.000      9900 -12.50000  -70.25000   9.500  4.10  4",
    # www.rsmas.miami.edu/personal/glin/LSH.html
    "Lin, Shearer and Hauksson": "2016  3 14 21  5 11.000      9900-12.50000  -70.25000   9.500  4.10  21   6   0.07"
    "   1   3   500   600    2000   0.100   0.300   0.009   0.020  le",
    # joffre.gps.caltech.edu/ftp/catalogs/SHLK/README
    "Shearer, Hauksson and Lin": "2016  3 14 21  5 11.000      9900-12.50000  -70.25000   9.500  4.1   6   2  0.06"
    "  0.02  4  0  1  200  90  20  0.020  0.060 l",
    # www.data.jma.go.jp/svd/eqev/data/bulletin/data/format/hypfmt_e.html
    "JMA": "J2016031506051100 005 123000 020  701500 030  95005041V".ljust(96),
    # mitp.ru/en/soft/ecp, Appendix D
    "MITPAN": "2016/03/14 21:05:11.00 -12.500  -70.250   9.5 4.10 0.00 0.00 0.00  0",
}


@pytest.mark.parametrize("name", READ_WITH_ONLY_A_PATH)
def test_a_layout_is_read_with_only_a_path(name):
    assert the_event(read(READ_WITH_ONLY_A_PATH[name])) == THE_EVENT


@pytest.mark.parametrize("name", READ_WITH_KEYS)
def test_a_refusal_names_the_first_key_that_is_needed(name):
    content, keys = READ_WITH_KEYS[name]
    with pytest.raises(InputError, match=next(iter(keys))):
        read(content)
    assert the_event(read(content, **keys)) == THE_EVENT


@pytest.mark.parametrize("name", WITHOUT_A_HEADER)
def test_columns_that_nothing_names_are_refused(name):
    with pytest.raises(InputError, match="Add a header"):
        read(WITHOUT_A_HEADER[name])


def test_a_scale_in_the_magnitudes_cell():
    found = read(READ_WITH_ONLY_A_PATH["CSN's daily table, with its coordinates parted"])
    assert found.measures.scale.tolist() == ["ML"]


def test_the_numbered_scales_of_ign_spain():
    content = (
        "Evento;Fecha;Hora;Latitud;Longitud;Prof. (Km);Inten.;Mag.;Tipo Mag.;Localización\n"
        "es1;14/03/2016;21:05:11;-12.5000;-70.2500;9.5       ;III   ;4.1 ;4;SW LUGAR.GR"
    )
    (warning,) = read(content).warnings
    found = read(content, **yaml.safe_load(re.search("`(.*?)`", warning)[1]), scales={"4": "mbLg"})
    assert the_event(found) == THE_EVENT and found.measures.scale.tolist() == ["mbLg"]


def test_the_short_fdsn_text_of_nrcan_may_hide_blasts():
    found = read(
        "#EventID|Time|Latitude|Longitude|Depth/km|MagType|Magnitude|EventLocationName\n"
        "20160314.2105001|2016-03-14T21:05:11.000Z|-12.5|-70.25|9.5|MwN|4.1|10 km W of Town"
    )
    assert the_event(found) == THE_EVENT and "has no event types" in found.warnings[0]


def test_a_zone_that_is_not_known_is_a_warning():
    content = "Time (SAST),lat,lon,depth,mag\n2016-03-14 23:05:11,-12.5,-70.25,9.5,4.1"
    assert "`time_zone`" in read(content, columns={"time": "Time (SAST)"}).warnings[0]
    found = read(content, columns={"time": "Time (SAST)"}, time_zone="+02:00")
    assert the_event(found) == THE_EVENT and not found.warnings
