# The recipe for tiles, under GNU parallel.
# moreutils has another program of this name.
[[ $(parallel --version 2>/dev/null) == "GNU parallel"* ]] || apt_install parallel
build_debug
python3 .ci/tiles.py "$target/debug"
