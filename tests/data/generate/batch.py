"""Runs a generated parser's `main` on many inputs, since starting Python costs more than parsing."""

import io
import json
import runpy
import sys

main = runpy.run_path(sys.argv[1])["main"]
results = []
for text in json.loads(sys.stdin.buffer.read()):
    output, errors = io.BytesIO(), io.BytesIO()
    streams = [io.TextIOWrapper(data) for data in (io.BytesIO(bytes(text)), output, errors)]
    sys.stdin, sys.stdout, sys.stderr = streams
    try:
        status = main(["--tree"])
    finally:
        sys.stdin, sys.stdout, sys.stderr = sys.__stdin__, sys.__stdout__, sys.__stderr__
    results.append([status, output.getvalue().decode(), errors.getvalue().decode()])
print(json.dumps(results))
