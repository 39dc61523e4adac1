import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit


def test_it_answers_only_its_own_pages(address):
    place = urlsplit(address)
    assert place.hostname == "127.0.0.1"

    def status(path, **headers):
        connection = HTTPConnection(place.netloc)
        connection.request("GET", path, headers={name.replace("_", "-"): text for name, text in headers.items()})
        with connection.getresponse() as response:
            return response.status

    assert status("/", Origin=address.rstrip("/")) == 200
    assert status("/", Host=f"elsewhere.invalid:{place.port}") == 403
    assert status("/autoload.js", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="script") == 403
    for origin in ("http://elsewhere.invalid", "http://127.0.0.1:1", "null"):
        assert status("/ws", Origin=origin) == status("/", Origin=origin) == 403


def test_mistakes_are_refused_before_anything_is_served(files, cli):
    assert "Did you mean 'slope'?" in cli("explore", *files, "--set", "slop=2")[2]
    assert "no column 'NONE_SUCH'" in cli("explore", *files, "--column", "porosity=NONE_SUCH")[2]
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = cli("explore", files[0], "--port", taken.getsockname()[1], "--no-browser")
    assert (code, "cannot be used" in errors) == (2, True)
