"""The caps that a process can put on itself, on each operating system."""

import ctypes
import math
import struct
import sys
from contextlib import suppress

if sys.platform == "win32":
    _EXTENDED_LIMIT_INFORMATION = 9
    _LIMIT_PROCESS_MEMORY, _DIE_ON_UNHANDLED_EXCEPTION = 0x100, 0x400

    def apply_caps(memory: int, seconds: float) -> None:
        """Join a job object that caps memory, and ends a crash without an error report. The parent keeps the time."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        flags = _LIMIT_PROCESS_MEMORY | _DIE_ON_UNHANDLED_EXCEPTION
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION: basic limits, counters of input and output, then memory.
        caps = struct.pack("qqINNINII 6Q 4N", 0, 0, flags, *[0] * 12, memory, 0, 0, 0)
        kernel.SetInformationJobObject(job, _EXTENDED_LIMIT_INFORMATION, caps, len(caps))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))

else:
    import resource

    _PR_SET_DUMPABLE = 4

    def apply_caps(memory: int, seconds: float) -> None:
        """Cap memory and time, and forbid core dumps and files, either of which could put an upload on the disk."""
        _lower(resource.RLIMIT_CORE, 0)
        _lower(resource.RLIMIT_FSIZE, 0)
        _lower(resource.RLIMIT_CPU, math.ceil(seconds) + 1)  # the parent keeps the time, unless it has died
        if sys.platform == "linux":
            _lower(resource.RLIMIT_AS, memory)
            # Where the host runs out of memory first, the kernel should end this process and not the server.
            with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:  # noqa: PTH123 (pathlib is slow to load)
                score.write("1000")
            ctypes.CDLL(None).prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)  # a crash reporter may ignore RLIMIT_CORE

    def _lower(kind: int, cap: int) -> None:
        current = resource.getrlimit(kind)[0]
        if current == resource.RLIM_INFINITY or cap < current:
            resource.setrlimit(kind, (cap, cap))
