# Every truncation and every changed bit of a file is refused.
build_debug
python3 .ci/damage.py "$target/debug/meshz"
