"""Runs schemathesis, which loads this file again for its hook."""

import json
import os
import subprocess
import sys

if __name__ == "__main__":
    given = json.load(sys.stdin)
    env = {"NO_PROXY": "*", "SCHEMATHESIS_HOOKS": os.path.abspath(__file__), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-m", "schemathesis.cli", *given["args"]]
    ran = subprocess.run(command, cwd=given["cwd"], env=env, capture_output=True, text=True)
    json.dump({"status": ran.returncode, "output": ran.stdout + ran.stderr}, sys.stdout)
else:
    import schemathesis

    @schemathesis.hook
    def before_call(context, case, kwargs):
        """Points generated bodies at a contract that exists, so that their messages are judged."""
        for key, version in (("contract", "1.2.0"), ("older", "1.1.0"), ("newer", "1.2.0")):
            choice = case.body.get(key) if isinstance(case.body, dict) else None
            if isinstance(choice, dict) and "name" in choice and "version" not in choice:
                case.body[key] = {"name": "orders", "version": version}

    @schemathesis.hook
    def after_call(context, case, response):
        """Notes what was accepted. An operation that refuses every body has hardly been tried."""
        if response.status_code == 200:
            with open("accepted.txt", "a") as accepted:
                print(case.operation.label, file=accepted)
