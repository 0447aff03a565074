"""Times rdce and pycharter on the cases given on standard input, as ../../parts/enforcer.js does the others."""

import json
import logging
import multiprocessing
import signal
import sys
import time
from functools import partial

from pycharter import Validator
from pydantic import create_model
from rdce import enforce_contract

logging.disable()

# For one validator on one case, beyond the time that its rounds should take.
LIMIT_CPU_SECONDS = 30


def model(name, required, optional):
    fields = {key: (kind, ...) for key, kind in required.items()}
    fields |= {key: (kind | None, None) for key, kind in optional.items()}
    return create_model(name, **fields)


# rdce compares types alone, so formats, bounds and enums have no place here.
def orders():
    item = model("Item", dict(sku=str, quantity=int, price=float | int), {})
    required = dict(order_id=str, amount=float | int, currency=str, created_at=str, items=list[item])
    return model("Order", required, dict(email=str, refund=float))


def page_views():
    device = model("Device", dict(platform=str), dict(os_version=str))
    required = dict(view_id=str, visitor_id=str | int, url=str, viewed_at=str, device=device)
    return model("PageView", required, dict(referrer=str, load_ms=int, ip=str, experiments=list))


def shipments():
    address = model("Address", dict(street=str, postcode=str, country=str), {})
    required = dict(shipment_id=str, order_id=str, status=str, address=address)
    return model("Shipment", required, dict(weight_kg=float, tracking_number=str, shipped_at=str, delivered_at=str))


MODELS = {"orders": orders, "page-views": page_views, "shipments": shipments}


def rdce(case, group):
    check = partial(enforce_contract, MODELS[case["example"]]())
    return lambda message: not check(message)


def with_types(schema):
    """pycharter refuses an enum that has no type beside it."""
    if isinstance(schema, list):
        return [with_types(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    values = schema.get("enum")
    is_text = isinstance(values, list) and all(isinstance(value, str) for value in values)
    return ({"type": "string"} if is_text else {}) | {key: with_types(value) for key, value in schema.items()}


def pycharter(case, group):
    validate = Validator.from_dict({"json_schema": {"version": "1.0.0", **group["schema"]}}).validate
    return lambda message: validate(message).is_valid


def measure(side, case, rounds, seconds):
    if side is rdce and "example" not in case:
        return {"cannot": "reads no JSON Schema"}
    groups = [group | {"schema": with_types(group["schema"])} for group in case["groups"]]
    start = time.process_time()
    try:
        checks = [side(case, group) for group in groups]
        for check, group in zip(checks, groups):
            check(group["messages"][0])
    except Exception as error:
        print(f"{side.__name__}: {error!r}", file=sys.stderr)
        return {"cannot": "cannot load it"}
    compile_ms = (time.process_time() - start) * 1000

    pairs = [(check, message) for check, group in zip(checks, groups) for message in group["messages"]]
    if not all(check(message) for check, message in pairs):
        return {"cannot": "rejects valid messages"}
    if any(check(group["spoiled"]) for check, group in zip(checks, groups)):
        return {"cannot": "accepts invalid messages"}

    def per_second():
        start, count = time.process_time(), 0
        while time.process_time() - start < seconds:
            for check, message in pairs:
                check(message)
            count += len(pairs)
        return count / (time.process_time() - start)

    return {"compileMs": compile_ms, "rates": [per_second() for _ in range(rounds)]}


def measure_within_limit(side, case, rounds, seconds):
    """In a child that the kernel ends, since a handler in Python would wait for native code to return."""
    context = multiprocessing.get_context("fork")
    results, result = context.Pipe(duplex=False)

    def work():
        signal.setitimer(signal.ITIMER_PROF, LIMIT_CPU_SECONDS + rounds * seconds)
        result.send(measure(side, case, rounds, seconds))

    child = context.Process(target=work)
    child.start()
    result.close()
    try:
        return results.recv()
    except EOFError:
        child.join()
        if child.exitcode != -signal.SIGPROF:
            raise RuntimeError(f"{side.__name__} ended with {child.exitcode} on {case['title']}") from None
        return {"cannot": f"stopped after {LIMIT_CPU_SECONDS} CPU-s"}
    finally:
        child.join()


asked = json.load(sys.stdin)
# What a process does once is left out of the first case's compile time.
Validator.from_dict({"version": "1.0.0", "type": "object", "properties": {"a": {"type": "string"}}}).validate({})
cases = {
    case["title"]: {
        side.__name__: measure_within_limit(side, case, asked["rounds"], asked["seconds"]) for side in (rdce, pycharter)
    }
    for case in asked["cases"]
}
json.dump(cases, sys.stdout)
