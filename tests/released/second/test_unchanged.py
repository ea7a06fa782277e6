import hashlib
from pathlib import Path

HERE = Path(__file__).parent


def test_no_file_has_changed():
    lines = (HERE / "SHA256SUMS").read_text().splitlines()
    listed = {name: digest for digest, name in map(str.split, lines)}
    paths = [*HERE.glob("*.py"), *HERE.glob("*.md"), *HERE.glob("files/*")]
    found = {
        path.relative_to(HERE).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths
    }
    assert found == listed
