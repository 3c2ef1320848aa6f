"""Parquet files, a batch of rows at a time, so that one which expands is refused before it has."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from engine.reading.files.decoders.protocol import NUMBER, OTHER, SheetWriter

_BATCH_CELLS = 100_000


def decode(data: bytes, writer: SheetWriter) -> None:
    file = pq.ParquetFile(pa.BufferReader(data), pre_buffer=False)
    schema = file.schema_arrow
    writer.begin("", file.metadata.num_rows + 1, len(schema))
    writer.write_rows([schema.names])
    kinds = bytes(NUMBER if pa.types.is_floating(own) or pa.types.is_decimal(own) else OTHER for own in schema.types)
    for batch in file.iter_batches(max(_BATCH_CELLS // len(schema), 100), use_threads=False):
        flat = pa.concat_arrays([_as_text(field, column) for field, column in zip(schema, batch.columns, strict=True)])
        flat = flat.take(_arrow_integers(np.arange(len(flat)).reshape(len(schema), -1).T.ravel()))
        _, offsets, text = flat.buffers()
        ends = np.frombuffer(offsets, np.int64, len(flat) + 1)
        writer.write_cells(np.diff(ends).astype(np.int32).tobytes(), kinds * len(batch), text[: ends[-1]])


def _arrow_integers(values: np.ndarray) -> pa.Array:
    """As `pa.array`, which would import pandas and triple the time to start."""
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(values.astype(np.int64))])


def _as_text(field: pa.Field, column: pa.Array) -> pa.Array:
    """Missing values stay null, and so have no text."""
    about = field.metadata or {}
    if about.get(b"ARROW:extension:name") == b"pandas.period":
        column = _period_starts(column, about[b"ARROW:extension:metadata"])
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return pa.nulls(len(column), pa.large_string())
    return pc.cast(column, pa.large_string())


def _period_starts(ordinals: pa.Array, about: bytes) -> pa.Array:
    import pandas as pd  # slow to import, and seldom needed

    counts = ordinals.fill_null(pd.NaT.value).to_numpy()
    return pa.array(pd.PeriodIndex.from_ordinals(counts, freq=json.loads(about)["freq"]).to_timestamp())
