"""The process of one measurement in Python: reads `{peer, job}` and prints `{seconds, value}`."""

import importlib
import json
import sys


def main() -> None:
    request = json.load(sys.stdin)
    peer = request["peer"]
    measure = getattr(importlib.import_module(peer["module"]), peer["function"])
    print(json.dumps(measure(request["job"], **peer.get("settings", {}))))


if __name__ == "__main__":
    main()
