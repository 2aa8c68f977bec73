# The C library as installed: its header, the conformance suite under AddressSanitizer, and the example of docs/c.md.
command -v make pkg-config c++ | wc -l | grep -qx 3 || apt_install make pkg-config g++
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# As for the Python package, whose build has compiled most dependencies.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_TARGET_DIR=$target/bindings
cargo clippy --locked -p meshz-c --all-targets --no-deps -- -D warnings
cargo test --locked -p meshz-c --test header
make -C bindings/c install PROFILE=dev PREFIX="$scratch"

export PKG_CONFIG_PATH=$scratch/lib/pkgconfig LD_LIBRARY_PATH=$scratch/lib
read -ra flags <<< "-Wall -Wextra -Wpedantic -Werror -g -fsanitize=address,undefined -fno-sanitize-recover $(pkg-config --cflags meshz)"
read -ra shared <<< "$(pkg-config --libs meshz)"
read -ra static <<< "$(pkg-config --static --libs meshz | sed 's/-lmeshz/-l:libmeshz.a/')"

sed -n '/^```c$/,/^```$/{/^```/!p}' docs/c.md > "$scratch/example.c"
cc -std=c99 "${flags[@]}" "$scratch/example.c" "${static[@]}" -o "$scratch/example"
[ "$("$scratch/example")" = "4 vertices, 2 triangles" ]

echo 'int main() { return !meshz_version(); }' | c++ -std=c++11 "${flags[@]}" -include meshz.h -x c++ - "${shared[@]}" -o "$scratch/plus"
"$scratch/plus"

for test in api conformance; do
    cc -std=c99 "${flags[@]}" -pthread "bindings/c/tests/$test.c" "${shared[@]}" -o "$scratch/$test"
    (cd testdata/conformance && "$scratch/$test")
done
