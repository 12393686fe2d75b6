"""A coverage-guided search for input that raises. Its arguments are libFuzzer's."""

import sys

SEEDS = [
    b"A|1|98=0|108=30|141=Y|95=3|96=a|b|384=1|372=D|",
    b"D|+|11=a|21=1|40=2|44=1.5|54=1|55=X|60=20270115-08:00:00|18=1 G|386=1|336=a|",
    b"0|9|",
    b"0|1|43=Y|122=20270115-08:00:00|",
    b"1|+|112=x|",
    b"2|+|7=1|16=0|",
    b"4|+|36=9|123=Y|",
    b"4|0|36=12|",
    b"5|+|",
    b"!8=FIX.4.2|9=5|35=0|10=161|",
    b"",
]


def exercise(data):
    """A line is a message's type, number and fields; or raw bytes after "!"; or, empty, a wait.

    Lines are framed here, because a mutated checksum would seldom get past the framer.
    """
    # Imported late, so that the fuzzer can instrument them first.
    from fix.scripts import PLAIN, Echo
    from nmsim.fix.wire import frame, timestamp

    opposite = {name: not on for name, on in PLAIN._asdict().items() if isinstance(on, bool)}
    for profile in PLAIN, PLAIN._replace(**opposite), PLAIN._replace(closed_resend_range=True):
        client = Echo(profile)
        connection = client.connection
        opening = [] if data.startswith(b"A") else [b"A|1|98=0|108=30|"]
        for line in opening + data.split(b"\n"):
            if not line:
                client.now += 7
                connection.tick(client.now)
                continue
            kind, sequence, rest = [*line.split(b"|", 2), b"", b""][:3]
            sequence = b"%d" % client.numbers.next_in if sequence == b"+" else sequence
            time = timestamp(client.now).encode()
            text = b"35=%b|34=%b|49=TW42|52=%b|56=ISLD|%b" % (kind, sequence, time, rest)
            raw = line.startswith(b"!")
            content = (line[1:] if raw else text).replace(b"|", b"\x01")
            connection.receive(content if raw else frame(content), client.now)
            connection.resume(client.now)
            connection.take_output()
        connection.lost()
        assert len(client.closes) <= 1


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["nmsim.fix"]):
        import nmsim.fix.session  # noqa: F401
    atheris.Setup(sys.argv, exercise)
    atheris.Fuzz()
