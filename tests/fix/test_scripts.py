from fix.scripts import play


def test_every_acceptance_script_passes(data):
    paths = sorted((data / "fix42").glob("*.def"))
    assert len(paths) == 58
    failures = {}
    for path in paths:
        try:
            play(path.read_bytes().decode("latin-1"))
        except AssertionError as error:
            failures[path.name] = str(error)
    assert not failures
