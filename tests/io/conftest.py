import pytest


@pytest.fixture
def saved(tmp_path):
    """A function that writes text or bytes under a name, and returns the path."""

    def save(name, contents):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)  # Some file systems wait for the disk when a file is overwritten.
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    return save
