# The same on aarch64.
rust_for aarch64-unknown-linux-gnu 1.94.0
portable_tests aarch64-unknown-linux-gnu
