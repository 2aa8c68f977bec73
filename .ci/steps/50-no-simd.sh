# The conformance suite and the pinned hashes, without the vector kernels.
MESHZ_NO_SIMD=1 cargo test --locked --test suite -- conformance:: fused:: pins::
