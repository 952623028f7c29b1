"""The sequences <a b c> and <b c> in every input format, and a result in every format."""

LOG = """case,activity,timestamp
1,b,2024-03-14 13:05:00
2,b,2024-03-02 09:00:00
1,a,2024-02-28 23:30:00
2,c,2024-03-13 08:00:00
1,c,2024-03-14 13:05:00
"""


def _trace(name, items):
    events = (
        f'<event><string key="concept:name" value="{x}"><int key="concept:name" value="9"/></string>'
        f'<date key="time:timestamp" value="2024-01-0{day}T10:00:00.000+01:00"/></event>\n'
        for day, x in enumerate(items, 1)
    )
    return f'<trace><string key="concept:name" value="{name}"/>\n{"".join(events)}</trace>'


DATA = {
    "lines": "a b c\nb c\n",
    "quoted": '"a" b "c"\nb c\n',
    "commas": 'a, b ,"c" \nb,c,\n',
    "semicolons": "a;b;c\nb;c\n",
    "tabs": "a\tb\tc\nb\tc\n",
    "characters": "abc\nbc\n",
    "spmf": "% note\n@ITEM=1=a\n<1> 1 -1 <5> b -1 <5> c -1 -2\n<0> b -1 <2> c -1 -2\n",
    "cspade": "1 10 1 a\n1 15 1 b\n1 20 1 c\n2 5 1 b\n2 6 1 c\n",
    "fasta": ">one\nab\nc\n>two\nbc\n",
    "csv": LOG,
    "csv, tabs": LOG.replace(",", "\t"),
    "csv, numbers": "ID;Page;T\n1;b;2,5\n2;b;1\n1;a;0,25\n2;c;10\n1;c;3\n",
    "csv, no times": "user,item\n1,a\n2,b\n1,b\n2,c\n1,c\n",
    "csv, two columns": "Date,Time,User,Event\n13/1/24,9:00,1,b\n13/1/24,10:00,1,c\n2/1/24,11:00,1,a\n"
    "2/1/24,1:00 AM,2,b\n2/1/24,1:00 PM,2,c\n",
    "xes": '<?xml version="1.0" encoding="UTF-8"?>\n<log xmlns="http://www.xes-standard.org/">'
    '<global scope="event"><string key="concept:name" value="x"/></global>'
    f"{_trace(1, 'abc')}{_trace(1, 'bc')}</log>",
    "json": '[["a", "b", "c"], ["b", ["c"]]]',
    "json, named": '{"one": ["a", "b", "c"], "two": ["b", "c"]}',
    "json, wrapped": '{"sequences": [{"id": 1, "items": ["a", "b", "c"]}, {"id": 2, "items": ["b", "c"]}]}',
    "json, lines": '["a", "b", "c"]\n["b", "c"]\n',
    "json, events": "".join(
        f'{{"user": {user}, "event": "{x}", "time": {time}}}\n'
        for user, x, time in [(1, "b", 10), (2, "b", 1), (1, "a", 9), (2, "c", 2), (1, "c", 11)]
    ),
}

RESULTS = [
    'a -1 "b c" -1 #SUP: 2\n',
    "a -> b -- 2 2\n",
    'pattern,support\n"a ""b c""",2\n',
    ' support   share  pattern\n       2  100.0%  a "b c"\n',
    '{"format_version": 1, "patterns": [{"items": ["a"], "support": 2}], "complete": true}',
]
