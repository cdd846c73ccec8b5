"""A child that is forked while another thread compiles can compile too."""

import os

import pytest
from pytest import approx

from processes import output_of

UNOPTIMISED = {"NUMBA_OPT": "0"}  # it compiles sooner, and these tests concern no machine code
PROGRAM = """
import os, signal, threading
import numpy as np
from numba.core import event
import mgfast as mg

block, alloy = [0.005, -0.005, 0.002, -0.001], mg.load_material("ZEK100-O")
{prepare}
compiling = threading.Event()

class Notice(event.Listener):
    def on_start(self, _):
        compiling.set()

    def on_end(self, _):
        pass

event.register("numba:compile", Notice())
thread = threading.Thread(target=lambda: {job})
thread.start()
assert compiling.wait(300)
if not (child := os.fork()):
    signal.alarm(300)  # so that a child that hangs does not outlive the test
    print({job}, flush=True)
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0
thread.join()
print({job})
"""


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    ("prepare", "job"),
    [
        ("", "mg.life(block, alloy)"),
        ("f = mg.life_function(block, alloy, keys=['scale'])", "f.compiled(np.ones(1))"),
    ],
    ids=["life", "compiled"],
)
def test_child_and_parent_both_get_the_life(tmp_path, prepare, job):
    lives = output_of(PROGRAM.format(prepare=prepare, job=job), tmp_path, **UNOPTIMISED).split()
    assert list(map(float, lives)) == approx([3130.76] * 2, abs=0.01)


@pytest.mark.slow
def test_a_first_life_imports_nothing_that_a_fork_would_not_wait_for(tmp_path):
    code = """
import sys
from numba.core.compiler_lock import global_compiler_lock
import mgfast as mg

def notice(event, arguments):
    if event == "import" and not global_compiler_lock.is_locked():
        print(arguments[0])

alloy = mg.load_material("ZEK100-O")
sys.addaudithook(notice)
mg.life([0.005, -0.005], alloy)
mg.rainflow([0, 3, 1, 2, 0])
"""
    assert output_of(code, tmp_path, **UNOPTIMISED) == ""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_that_is_interrupted_as_it_waits(tmp_path):
    code = """
import os, signal, threading, time
from numba.core.compiler_lock import global_compiler_lock
import mgfast

compiling = threading.Event()

def compile_slowly():
    with global_compiler_lock:
        compiling.set()
        time.sleep(1)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        time.sleep(0.5)

threading.Thread(target=compile_slowly).start()
compiling.wait()
if not (child := os.fork()):
    signal.alarm(20)
    with global_compiler_lock:
        os._exit(0)
print(os.waitpid(child, 0)[1])
"""
    assert output_of(code, tmp_path) == "0\n"
