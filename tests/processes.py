"""Python programs in processes of their own, with none of this one's settings for Numba."""

import gc
import os
import subprocess
import sys


def start(code, folder, **environment):
    kept = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    return subprocess.Popen(
        [sys.executable, "-c", f"import gc; gc.set_threshold{gc.get_threshold()}\n{code}"],
        cwd=folder,
        env=kept | environment,
        stdout=subprocess.PIPE,
        text=True,
    )


def finish(process):
    output = process.communicate(timeout=600)[0]
    assert process.returncode == 0
    return output


def output_of(code, cache, **environment):
    """What a program prints that has its kernels in this folder."""
    return finish(start(code, cache, NUMBA_CACHE_DIR=str(cache), **environment))
