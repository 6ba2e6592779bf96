"""Which columns are taken, in made-up files in the styles of Rdatasets, loggers, textbooks and spreadsheets.

A slash ends a line. The expectations are model-labelled.
"""

import numpy as np
import pytest

from explorer.reading import read
from explorer.reading.choosing import choose_sample
from explorer.reading.profiles import profiles_of
from explorer.reading.relating import choose_groups, choose_points

RANDOM = np.random.default_rng(5)


def long(header, *columns):
    return " / ".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=False))])


def measured(size=40, mean=20):
    return RANDOM.normal(mean, 3, size).round(2)


def chosen(text, choose, parts):
    """The names of the columns in use, and then a question mark if there is a doubt."""
    table = read(text.replace(" / ", "\n"))
    found = choose(profiles_of(table))
    places = found.compared if getattr(found, "compared", ()) else found[:parts]
    names = [table.columns[place - 1].name for place in places if place]
    return " | ".join(names) + " ?" * bool(found.doubts or table.doubts)


ROWS = range(1, 1000)
SAMPLES = [
    # Row numbers, years, times and identifiers
    ("run,site,x / 1,a,5 / 2,b,3 / 3,c,9", "x"),
    ("id,count / 1,5 / 2,3 / 3,9", "count"),
    (",mass / 7,5.1 / 2,4.8 / 11,5.3 / 4,5.0", "mass"),
    ("Unnamed: 0,mass / 0,5.1 / 3,4.8 / 4,5.3 / 9,5.0", "mass"),
    ("rownames,weight / 3,51 / 4,48 / 8,53 / 19,50", "weight"),
    ("rownames,mpg / Mazda,21 / Fiat,32.4 / Volvo,21.4", "mpg"),
    ("PatientID,glucose / 10432,5.4 / 10077,6.1 / 10981,4.9 / 10215,5.8", "glucose"),
    ("station,rain / 00412,5.4 / 00077,6.1 / 00981,4.9", "rain"),
    ("Sample No.,pH / 101,7.1 / 102,6.9 / 105,7.3 / 109,7.0", "pH"),
    ("S.No,Marks / 1,67 / 2,45 / 3,88 / 4,71 / 5,59", "Marks"),
    ("Jahr;Abfluss / 1990;41,5 / 1991;65,5 / 1995;38,0 / 1996;92,1", "Abfluss"),
    ("season,goals / 2015,41 / 2016,65 / 2018,38 / 2019,52 / 2020,47", "goals"),
    ("2001 410 / 2002 655 / 2003 380 / 2004 920", "Column 2"),
    (long("year,month,rain", np.repeat([2001, 2002, 2003], 12), list(range(1, 13)) * 3, measured()), "rain"),
    (long("rownames,time,value", ROWS, (1949 + np.arange(40) / 12).round(4), measured()), "value"),
    (long("timestamp,temp", 1700000000 + RANDOM.integers(50, 70, 40).cumsum(), measured()), "temp"),
    (long("millis,adc", 1000 * np.arange(40) + RANDOM.integers(0, 9, 40), RANDOM.integers(500, 530, 40)), "adc"),
    ("date,close / 20240102,5.4 / 20240103,6.1 / 20240108,4.9 / 20240109,5.2", "close"),
    ("Date,Time,Temp / 2024-01-02,10:00,5.4 / 2024-01-02,10:05,6.1 / 2024-01-02,10:10,4.9", "Temp"),
    (long("rownames,Expt,Run,Speed", ROWS, np.repeat([1, 2], 20), list(range(1, 21)) * 2, measured()), "Speed"),
    (long("rownames,dose,len", ROWS, np.repeat([0.5, 1, 2], 10), measured()), "len"),
    ("site,depth / 7,1.5 / 7,2.5 / 7,1.9", "depth"),
    ("Patient,BP / 1043,120 / 1007,131 / 1098,118 / 1021,140", "BP ?"),
    ("sd,mass / 0.2,5.1 / 0.1,4.8 / 0.3,5.3", "mass"),
    ("t,v / 0.3,5.1 / 0.4,4.8 / 1.9,5.3 / 2.2,5.0", "v ?"),
    ("rownames,time / 1,14.2 / 2,3.1 / 3,9.7 / 4,22.0", "time"),
    ("yes,no / 12,15 / 14,11 / 9,13 / 16,18", "yes ?"),
    ("power,frequency / 5,49.9 / 3,50.1", "power ?"),
    ("count / 4 / 2", "count"),
    ("1 / 2 / 3", "Column 1"),
    # Frequency tables
    ("deaths,count / 0,109 / 1,65 / 2,22", "deaths | count"),
    ("Freq,deaths / 109,0 / 65,1 / 22,2", "deaths | Freq"),
    (",k,count / 0,3,19 / 1,5,7 / 2,6,1", "k | count"),
    ("Score,Frequency / 1,9 / 2,11 / 3,10 / 4,8 / 5,12 / 6,10", "Score | Frequency"),
    ("face,count / 1,9 / 2,11 / 3,10 / 4,8 / 5,12 / 6,10", "face | count ?"),
    ("x,f,cf / 0,14,14 / 1,27,41 / 2,26,67 / 3,17,84 / 4,3,87", "x | f"),
    ("k,observed,expected / 0,57,54.4 / 1,203,210.5 / 2,383,407.4 / 3,125,130.2 / 4,40,38.0", "k | observed"),
    ("Number of goals,Number of matches / 0,14 / 1,27 / 2,26 / 3,17 / 4,3", "Number of goals | Number of matches"),
    ("children,families / 0,14 / 1,27 / 2,26 / 3,17 / 4,9 / 5,2", "children | families ?"),
    ("0 14 / 1 27 / 2 26 / 3 17 / 4 9 / 5 2", "Column 1 | Column 2 ?"),
    ("size,n / 2,40 / 3,25 / 1,18 / 4,9 / 5,2", "size | n"),
    ("midpoint,f / 1.5,3 / 2.5,9 / 3.5,14 / 4.5,6", "midpoint | f"),
    ("days,frequency / 0,30 / 1,22 / 2,9 / 3,2", "days | frequency"),
    ("rownames,articles,Freq / 1,1,300 / 2,2,90 / 3,4,20 / 4,9,1", "articles | Freq"),
    ("rownames,kids,sex,Freq / 1,0,m,30 / 2,1,m,20 / 3,2,m,4 / 4,0,f,25 / 5,1,f,22 / 6,2,f,7", "kids | Freq ?"),
    ("x,boys,girls / 0,30,25 / 1,20,22 / 2,4,7 / 3,1,0", "x | boys ?"),
    ("x,percent / 0,14.5 / 1,37.5 / 2,36 / 3,12", "percent ?"),
    ("Number of calls 0 1 2 3 4 / Frequency 14 27 26 17 9", "Number of calls | Frequency"),
    ("Table 3 / x,0,1,2,3+,Total / f,14,27,26,7,74", "x | f"),
    ("0\t1\t2\t3\t4 / 109\t65\t22\t3\t1", "Column 1 | Column 2 ?"),
    ("height,150-160,160-170,170-180,180-190 / pupils,4,12,9,2", "height | pupils"),
    ("age,people / [0,5),3 / [5,10),19 / [10,20),4", "age | people"),
    ('"","Var1","Freq" / "1","(0,5]",3 / "2","(5,10]",9 / "3","(10,20]",4', "Var1 | Freq"),
    ("Marks Students / 10 - 19 3 / 20 - 29 9 / 30 - 39 4 / 40 or more 1", "Marks | Students"),
    ("Time (t min),Frequency / 0 < t ≤ 10,3 / 10 < t ≤ 20,9 / 20 < t ≤ 40,4", "Time (t min) | Frequency"),
    ("Klasse;Anzahl / 0,5–1,0;3 / 1,0–1,5;9 / 1,5–2,0;4 / Summe;16", "Klasse | Anzahl"),
    ("class,midpoint,f / 10-20,15,3 / 20-30,25,9 / 30-40,35,4", "class | f"),
    ("income,households / under 10,3 / 10 to 20,9 / 20 to 50,4 / over 50,1", "income | households"),
    ("from,to,n / 0,9,3 / 10,19,19 / 20,29,8 / 30,,1", "from | n | to"),
    ("rownames,lower,upper,Freq / 1,1,2,3 / 2,2,3,19 / 3,3,4,8", "lower | Freq | upper"),
    ("goals,matches / 0,8 / 1,10 / 2,12 / 3,7 / 4,5 / 5,6", "goals | matches ?"),
    ("rating,students / 1,3 / 2,8 / 3,12 / 4,9 / 5,6", "students ?"),
    ("length,f / 10-20 cm,3 / 20-30 cm,9 / 30-40 cm,4", "length | f"),
    ("season,goals / 1998-1999,45 / 1999-2000,52 / 2000-2001,61", "goals ?"),
    ("Freq,faults,rownames / 30,0,1 / 40,1,2 / 20,2,3 / 10,3,4", "faults | Freq"),
    ("rownames,size,Freq / 1,2,30 / 2,3,40 / 3,4,20 / 4,5,10", "size | Freq"),
    ("a,b,f / 0,5,3 / 5,10,9 / 10,15,4", "a | f | b ?"),
    # A counter's log
    ("Uptime,Count / 100,12 / 200,9 / 300,14 / 400,11", "Count"),
    ("time (s),counts / 10,21 / 20,18 / 30,25", "counts"),
    (long("Interval,Count", ROWS, RANDOM.poisson(4, 60)), "Count"),
    (long("Trial,N", ROWS, RANDOM.poisson(30, 20)), "N"),
    (long("year,count", range(1990, 2020), RANDOM.poisson(3, 30)), "count"),
    (long("quadrat,count", ROWS, RANDOM.poisson(4, 20)), "count ?"),
    (long("Time (s),Frequency (Hz)", range(40), RANDOM.integers(48, 53, 40)), "Frequency (Hz)"),
    (long("mouse,weight", ROWS, RANDOM.integers(18, 30, 20)), "weight"),
    ("t,counts / 0,900 / 10,410 / 20,230 / 30,95 / 40,51", "counts ?"),
    ("rownames,count,spray / 1,10,A / 2,7,A / 3,20,B / 4,14,B", "count"),
    ("temp,count / 21.5,10 / 19.2,7 / 25.1,20 / 22.8,14", "temp ?"),
    # Censoring, and cells that are not what they seem
    ("rownames,time,cens / 1,6,1 / 2,7,0 / 3,13,1 / 4,22,1 / 5,35,0", "time ?"),
    ("rownames,inst,time,status / 1,3,306,2 / 2,5,455,2 / 3,12,1010,1 / 4,7,210,2 / 5,1,883,1", "time ?"),
    ("cycles,result / 120,broke / 340,broke / 560,broke / 900,held / 900,held / 900,held", "cycles ?"),
    ("weeks,d / 12,1 / 3,0 / 25,1 / 9,1 / 17,0", "weeks ?"),
    ("height,sex / 171,F / 180,M / 165,F / 176,M", "height"),
    ("well,lead / A,<0.5 / B,1.2 / C,<0.5 / D,0.8 / E,<0.5", "lead"),
    ("remark,lead / <,0.5 / ,1.2 / <,0.5 / ,0.9", "lead ?"),
    ("lead / 0.7 / ND / 1.2 / 0.8", "lead ?"),
    ("rain / 0.7 / -999 / 1.2 / 0.8", "rain ?"),
    ("left,right / 4,11 / 0,7 / 15, / 6,10", "left ?"),
]


@pytest.mark.parametrize(("text", "expected"), SAMPLES, ids=[text[:30] for text, _ in SAMPLES])
def test_the_sample(text, expected):
    assert chosen(text, choose_sample, 3) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",load,stretch / 0,1.5,3.1 / 1,4.0,7.9 / 2,2.5,5.2 / 3,6.0,12.1", "load | stretch"),
        ("rownames,time,value / 1,1871,1120 / 2,1872,1160 / 3,1873,963", "time | value"),
        ("Trial,I,V / 1,0.1,1.1 / 2,0.2,2.3 / 3,0.3,2.9", "I | V"),
        ("y x / 3.1 1.5 / 7.9 4 / 5.2 2.5", "x | y"),
        ("n,period / 1,3.1 / 2,4.4 / 3,5.2", "n | period"),
        ("flow,year / 410,2001 / 655,2002 / 380,2003", "year | flow"),
        ("t,a,b / 0,1.5,3.1 / 1,4.0,7.9 / 2,2.5,5.2", "t | a ?"),
        ("x,y,sigma_x,sigma_y / 1,2,.1,.2 / 2,4,.1,.2 / 3,7,.1,.3", "x | y | sigma_y"),
        ("load,stretch,error / 1,2,.2 / 2,4,.2 / 3,7,.2", "load | stretch | error"),
        ("a,b,c / 1.2,2.2,5 / 2.7,4.1,3 / 2.1,7.3,9", "a | b ?"),
        ("x,y / 1,2 / 2,>4 / 3,7 / 4,8", "x | y ?"),
    ],
)
def test_the_points(text, expected):
    assert chosen(text, choose_points, 3) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("yes,no / 12,15 / 14,11 / 9,13 / 16,18", "yes | no"),
        ("a,b,c / 1.4,1.3,1.5 / 1.3,1.2,1.4 / 1.5,1.4,1.6 / 1.4,1.3,1.5 / 1.3,1.2,1.4 / 1.5,1.4,1.6", "a | b | c"),
        ("Subject,before,after / 1,5.1,5.5 / 2,4.8,5.0 / 3,5.3,5.2", "before | after"),
        ("Year,north,south / 2001,5.1,5.5 / 2002,4.8,5.0 / 2003,5.3,5.2", "north | south"),
        ("name,before,after / Ann,5.1,5.5 / Bo,4.8,5.0 / Cy,5.3,5.2", "before | after"),
        (
            long("rownames,extra,group,ID", ROWS, measured(), np.repeat([1, 2], 10), [*range(1, 11)] * 2),
            "group | extra",
        ),
        (long("rownames,weight,feed", ROWS, measured(), ["soy", "oat"] * 5), "feed | weight"),
        (long("Instrument,Resistance", np.repeat([1, 2, 3], 5), measured()), "Instrument | Resistance"),
        (long("len,supp,dose", measured(), ["VC", "OJ"] * 6, np.repeat([0.5, 1, 2], 4)), "supp | len ?"),
        (long("length,width,species", measured(), measured(), ["a", "b"] * 6), "species | length ?"),
    ],
)
def test_the_groups(text, expected):
    assert chosen(text, choose_groups, 2) == expected


@pytest.mark.parametrize(
    "text", [text for text, expected in SAMPLES if expected.endswith("?")], ids=lambda text: text[:30]
)
def test_a_switch_settles_its_doubt(text):
    profiles = profiles_of(read(text.replace(" / ", "\n")))
    for doubt in choose_sample(profiles).doubts:
        for switch in doubt.switches:
            wishes = {key: value for key, value in switch.settings.items() if key != "exact"}
            found = choose_sample(profiles, **wishes)
            assert doubt not in found.doubts
            assert all(getattr(found, key) == value for key, value in wishes.items() if key != "event")
