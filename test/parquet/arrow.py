"""Apache Arrow as the independent writer and reader of Parquet. It writes its samples into `folder`, and
describes each file of `read` by its columns' types and its rows, with what JSON lacks as text."""

import datetime as dt
import json
import sys
import uuid
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

task = json.load(sys.stdin)


def save(name, table, **options):
    pq.write_table(table, f"{task['folder']}/{name}.parquet", **options)


scalars = pa.table({
    "int64": pa.array([2**63 - 1, -(2**53) - 1, None], pa.int64()),
    "uint64": pa.array([2**64 - 1, 0, None], pa.uint64()),
    "uint32": pa.array([2**32 - 1, 0, None], pa.uint32()),
    "int8": pa.array([-128, 7, None], pa.int8()),
    "money": pa.array([Decimal("19.90"), Decimal("-0.05"), None], pa.decimal128(9, 2)),
    "wide": pa.array([Decimal("12345678901234567890.123456789012345678"), Decimal(0), None], pa.decimal128(38, 18)),
    "float": pa.array([0.1, float("inf"), None], pa.float32()),
    "double": pa.array([0.1, float("nan"), None], pa.float64()),
    "flag": [True, False, None],
    "text": ['é😀"\n', "", None],
    "bytes": [b"\xff\x00", b"", None],
    "day": [dt.date(2026, 1, 5), dt.date(1, 1, 1), None],
    "time": pa.array([dt.time(10, 0, 1, 250000), dt.time(0), None], pa.time64("us")),
    "instant": pa.array([1767607201123456789, -1, None], pa.timestamp("ns", "UTC")),
    "local": pa.array([1767607201250, 0, None], pa.timestamp("ms")),
    "uuid": pa.array([uuid.UUID("3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11").bytes, bytes(16), None], pa.uuid()),
    "nothing": pa.nulls(3),
})
save("scalars", scalars)
save("scalars-plain", scalars, use_dictionary=False, store_decimal_as_integer=True, data_page_version="2.0")
save("int96", scalars.select(["instant"]), use_deprecated_int96_timestamps=True)

save("nested", pa.table({
    "grid": [[[1, None], [], None], [], None],
    "order": [{"lines": [{"sku": "a", "tags": ["x", "y"]}, None], "a.b": 1}, {"lines": None, "a.b": None}, None],
    "prices": pa.array([[("__proto__", 1), ("b", None)], [], None], pa.map_(pa.string(), pa.int32())),
    "by_id": pa.array([[(7, "x")], None, None], pa.map_(pa.int32(), pa.string())),
    "__proto__": [1, 2, 3],
}))

count = 3000
many = pa.table(
    {"n": range(count), "name": [f"row {n}" if n % 3 else None for n in range(count)], "list": [[n] * (n % 4) for n in range(count)]},
    pa.schema([pa.field("n", pa.int64(), False), ("name", pa.string()), ("list", pa.list_(pa.int32()))]),
)
small = {"row_group_size": 1100, "data_page_size": 512, "write_batch_size": 50}
for at, codec in enumerate(["none", "snappy", "gzip", "brotli", "zstd", "lz4"]):
    save(f"many-{codec}", many, compression=codec, data_page_version=f"{1 + at % 2}.0", **small)
save("many-delta", many, use_dictionary=False, column_encoding={"n": "DELTA_BINARY_PACKED", "name": "DELTA_BYTE_ARRAY"}, **small)
save("checked", many, compression="none", use_dictionary=False, write_page_checksum=True, row_group_size=1100)
save("empty", many.slice(0, 0))
save("spoilt", pa.table({
    "text": pa.array([b"ok", b"\xff", b"ok"]).view(pa.string()),
    "json": pa.array(['{"id":9007199254740993}', "1", '1,"admin":true'], pa.json_()),
}))


def described(path):
    table = pq.read_table(path)
    table.validate(full=True)
    # Python's own times end at microseconds.
    columns = [each.cast(pa.string()) if pa.types.is_timestamp(each.type) else each for each in table.columns]
    rows = pa.table(columns, table.column_names).to_pylist()
    return {
        "types": {field.name: str(field.type) for field in table.schema},
        "rows": [json.dumps(row, default=str, ensure_ascii=False, separators=(",", ":")) for row in rows[-5:]],
        "count": len(rows),
        "groups": pq.ParquetFile(path).num_row_groups,
    }


json.dump({name: described(f"{task['folder']}/{name}.parquet") for name in task["read"]}, sys.stdout)
