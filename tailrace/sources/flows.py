"""A plant's flow record from a file of any layout that Tailrace knows."""

from contextlib import suppress
from pathlib import Path

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies import read_agency_file
from tailrace.sources.agencies.choose import NearMiss
from tailrace.sources.dss import read_dss_flows
from tailrace.sources.flow_columns import NoFlowTable
from tailrace.sources.flow_table import read_flow_table
from tailrace.sources.likeness import misplaced
from tailrace.sources.record import FlowRecord
from tailrace.sources.tabular import content_kind, read_bytes
from tailrace.sources.tabular.content import is_dss


def read_flows(path: Path, options: ReadingOptions | None = None) -> FlowRecord:
    """Read flows, water levels and storage in US units, recognising the file by its content."""
    options = options or ReadingOptions()
    if is_dss(read_bytes(path)):
        return read_dss_flows(path, options)
    # The agencies come before `content_kind`, which would refuse Hydromet's web page.
    try:
        if record := read_agency_file(path, options):
            return record
    except NearMiss as miss:
        with suppress(InputError):
            return read_flow_table(path, options, turned_down=miss.headings)
        raise
    if content_kind(path) == "json":
        raise NoFlowTable("is JSON, but not a reply of flows from a known service", file=path)
    try:
        return read_flow_table(path, options)
    except NoFlowTable:
        if problem := misplaced(path, options, "flows"):
            raise NoFlowTable(problem, file=path) from None
        raise
