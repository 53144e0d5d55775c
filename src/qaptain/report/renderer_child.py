"""The renderer's process. It is run as a script, and imports nothing of qaptain."""

import contextlib
import os
import pickle
import sys

_SMALLEST_CHART = {"data": {"values": [{}]}, "mark": "text", "title": "a"}


def serve() -> None:
    """Answer calls to vl-convert until the parent goes away."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what native code prints must not reach the channel
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash leaves no core file behind
    sys.path[:], warm = pickle.load(sys.stdin.buffer)
    import vl_convert

    if warm:
        vl_convert.vegalite_to_svg(_SMALLEST_CHART)
    with contextlib.suppress(EOFError):
        while True:
            function, arguments, options = pickle.load(sys.stdin.buffer)
            try:
                reply = getattr(vl_convert, function)(*arguments, **options), ""
            except Exception as error:
                reply = None, " ".join(str(error).split())[:200] or type(error).__name__
            pickle.dump(reply, channel)
            channel.flush()


if __name__ == "__main__":
    serve()
