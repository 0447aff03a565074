"""Confluent's Python client, fastavro and protoc, which share no code with Weir and so can judge it."""

import base64
import datetime
import importlib
import io
import json
import sys
import tempfile
import uuid
from decimal import Decimal, getcontext
from pathlib import Path

import fastavro
import grpc_tools.protoc
from confluent_kafka import Consumer, KafkaError, Producer, TopicPartition
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient, header_schema_id_serializer
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONDeserializer, JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufDeserializer, ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf.json_format import MessageToDict, ParseDict

SCHEMAS = Path(__file__).parent / "schemas"
CREATED_AT = datetime.datetime(2026, 1, 5, 10, 0, 0, 250, datetime.timezone.utc)
getcontext().prec = 50


def compile_protos():
    tools = Path(grpc_tools.protoc.__file__).parent
    includes = [f"-I{path}" for path in (SCHEMAS, tools / "_proto", tools.parent)]
    with tempfile.TemporaryDirectory() as out:
        files = ["shop/order.proto", "shop/address.proto", "kinds.proto"]
        assert grpc_tools.protoc.main(["protoc", *includes, f"--python_out={out}", *files]) == 0
        sys.path.insert(0, out)
        return importlib.import_module("shop.order_pb2"), importlib.import_module("kinds_pb2")


def text(name):
    return (SCHEMAS / name).read_text()


def encoded(data):
    return base64.b64encode(data).decode()


def avro_order(order):
    return {"email": None, "address": None, **order, "amount": Decimal(order["amount"]), "created_at": CREATED_AT}


def produce(registry, brokers, topics, orders):
    """Writes the orders to a topic for each format. Every other one has its schema's id in a header."""
    client = SchemaRegistryClient({"url": registry})
    client.register_schema("address", Schema(text("address.avsc"), "AVRO"))
    avro = Schema(text("order.avsc"), "AVRO", [SchemaReference("shop.Address", "address", 1)])
    order_type = compile_protos()[0].Order
    formats = {
        "avro": (lambda conf: AvroSerializer(client, avro, conf=conf), avro_order),
        "protobuf": (
            lambda conf: ProtobufSerializer(order_type, client, conf),
            lambda order: ParseDict({**order, "created_at": CREATED_AT.isoformat()}, order_type()),
        ),
        "json": (
            lambda conf: JSONSerializer(text("order.json"), client, conf=conf),
            lambda order: {**order, "amount": int(order["amount"])},
        ),
    }
    keys = AvroSerializer(client, '"string"')
    producer = Producer({"bootstrap.servers": brokers})
    for name, (serializer_with, convert) in formats.items():
        serializers = [serializer_with({}), serializer_with({"schema.id.serializer": header_schema_id_serializer})]
        for index, (key, order) in enumerate(orders):
            topic, headers = topics[name], []
            order = convert({**order, "id": int(order["id"])})
            value = serializers[index % 2](order, SerializationContext(topic, MessageField.VALUE, headers))
            producer.produce(topic, value, keys(key, SerializationContext(topic, MessageField.KEY)), headers=headers)
    assert producer.flush(30) == 0


def consume(registry, brokers, topics):
    """Each topic's keys, ids and amounts, as Confluent's deserializers read them."""
    client = SchemaRegistryClient({"url": registry})
    order_type = compile_protos()[0].Order
    readers = {
        "avro": AvroDeserializer(client),
        "protobuf": ProtobufDeserializer(order_type, {}, client),
        "json": JSONDeserializer(None, schema_registry_client=client),
    }
    consumer = Consumer({"bootstrap.servers": brokers, "group.id": str(uuid.uuid4()), "enable.partition.eof": True})
    found = {}
    for name, topic in topics.items():
        consumer.assign([TopicPartition(topic, 0, 0)])
        found[name] = []
        while not (message := consumer.poll(30)).error():
            key = readers["avro"](message.key(), SerializationContext(topic, MessageField.KEY))
            order = readers[name](message.value(), SerializationContext(topic, MessageField.VALUE, message.headers()))
            if name == "protobuf":
                order = MessageToDict(order, always_print_fields_with_no_presence=True)
            found[name].append([key, str(order["id"]), float(order["amount"])])
        assert message.error().code() == KafkaError._PARTITION_EOF
    consumer.close()
    return found


def samples(kinds, orders):
    """One bare message with every kind of field in each format, and the orders as container files."""
    avro = io.BytesIO()
    record = {
        "flag": True,
        "longs": [-1, 2**53 - 1, 2**53 + 1, 2**63 - 1, -(2**63)],
        "single": 0.1,
        "blob": b"\xff\x00",
        "suit": "HEARTS",
        "either": {"none": None, "number": 7, "word": "é😀"},
        "price": Decimal("-12345678901234567890123456.0001"),
        "day": datetime.date(1969, 12, 31),
        "clock": datetime.time(23, 59, 59, 1),
        "at": datetime.datetime(1969, 12, 31, 23, 59, 59, 750000, datetime.timezone.utc),
        "local": CREATED_AT.replace(tzinfo=None),
        "uuid": uuid.UUID("3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11"),
    }
    fastavro.schemaless_writer(avro, json.loads(text("kinds.avsc")), record)

    order = json.loads(text("order.avsc"))
    order["fields"][4]["type"][1] = json.loads(text("address.avsc"))
    files = {}
    for codec in ["null", "deflate", "snappy", "bzip2"]:
        file = io.BytesIO()
        records = [avro_order({**each, "id": int(each["id"])}) for each in orders]
        fastavro.writer(file, order, records, codec=codec, sync_interval=40)
        files[codec] = encoded(file.getvalue())
    message = ParseDict(kinds, compile_protos()[1].Kinds())
    return {"avro": encoded(avro.getvalue()), "protobuf": encoded(message.SerializeToString()), "files": files}


request = json.load(sys.stdin)
command = {"produce": produce, "consume": consume, "samples": samples}[request.pop("command")]
json.dump(command(**request), sys.stdout)
