"""The child process: a line of JSON and a file come in on standard input, and sheets leave on standard output."""

import importlib
import importlib.util
import json
import os
import sys


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the reply
    sys.path[:] = request["path"]
    # The package is registered without running its __init__, which would load the whole engine.
    package = importlib.util.spec_from_file_location("engine", request["engine"])
    assert package is not None
    sys.modules["engine"] = importlib.util.module_from_spec(package)

    from engine import limits
    from engine.errors import InputError
    from engine.reading.files.decoders.caps import apply_caps
    from engine.reading.files.decoders.protocol import BAD_INSTALLATION, SheetWriter

    vars(limits).update(request["limits"])
    apply_caps(limits.MAX_DECODING_BYTES, limits.MAX_DECODING_SECONDS)
    try:
        decoder = importlib.import_module(f"engine.reading.files.decoders.{request['decoder']}")
    except ImportError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INSTALLATION)
    writer = SheetWriter(reply)
    try:
        decoder.decode(sys.stdin.buffer.read(), writer, **request["arguments"])
    except InputError as error:
        writer.refuse(str(error))
    reply.flush()
    os._exit(0)  # freeing every cell first would only keep the caller waiting


if __name__ == "__main__":
    main()
