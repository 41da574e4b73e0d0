"""Each reader brings only its own library, so that a command which reads one small file starts quickly."""

import subprocess
import sys

import file_formats as formats
from windtwin import io

LIBRARIES = {"pandas", "pyarrow", "h5py", "nptdms", "laspy", "pye57", "yaml", "python_calamine", "matplotlib"}


def libraries_after(code):
    script = f"import sys\nfrom windtwin import io\n{code}\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return LIBRARIES & set(done.stdout.split())


def test_the_package_lists_its_names_and_has_them_all():
    assert dir(io) == sorted(io.__all__)
    for name in dir(io):
        assert getattr(io, name).__name__ == name


def test_an_openfast_output_needs_no_library(saved):
    path = saved("a.outb", formats.openfast_binary(2))
    assert not libraries_after(f"io.BtsFile; repr(io.read_record({str(path)!r}))")


def test_a_cloud_needs_no_other_formats_library(saved):
    path = saved("a.pts", "1\n1 2 3\n")
    assert not libraries_after(f"io.read_cloud({str(path)!r})")
