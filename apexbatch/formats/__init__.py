"""Readers and writers for the authors' six file formats. A reader gives a valid object or an InputError."""

from apexbatch.formats.files import SUFFIXES, Record, dumps, parse, read
from apexbatch.formats.folders import read_dataset, write_dataset

__all__ = ["SUFFIXES", "Record", "dumps", "parse", "read", "read_dataset", "write_dataset"]
