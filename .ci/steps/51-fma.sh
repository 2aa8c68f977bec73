# The same in a build with fused multiply-add.
rust_for x86_64-unknown-linux-gnu 1.94.0
portable_tests x86_64-unknown-linux-gnu -C target-feature=+fma
