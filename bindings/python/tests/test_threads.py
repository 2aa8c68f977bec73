"""The interpreter's lock, Ctrl-C, and forks."""

import multiprocessing
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import meshz


def test_ctrl_c_ends_a_call_and_its_work(large, ring):
    # A job in the background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can only fire if the call has let go of the interpreter.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        meshz.compress(large, level="max", chunk_triangles=1000, threads=1)
    assert len(meshz.decompress(meshz.compress(ring, threads=1)).faces) == 576
    for _ in range(300):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("the work goes on")


def test_threads_get_the_same_bytes(ring):
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda threads: meshz.compress(ring, threads=threads % 3), range(12)))) == 1


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_works_after_its_parent_has(ring):
    data = meshz.compress(ring)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(meshz.compress, [ring]).get(60) == data
