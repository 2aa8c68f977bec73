# What the steps of .ci/run share.

export CARGO_INCREMENTAL=${CARGO_INCREMENTAL:-0}

# Where cargo builds.
mkdir -p "${CARGO_TARGET_DIR:-target}"
target=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)

apt_install() {
    local sudo=()
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

# pip_install PACKAGE==VERSION...: into .venv.
pip_install() {
    [ -x .venv/bin/pip ] || python3 -m venv .venv || { apt_install python3-venv && python3 -m venv .venv; }
    .venv/bin/pip install --quiet --disable-pip-version-check "$@"
}

# Builds the command, the examples and the tests into $target/debug, the same way for every step.
build_debug() { cargo test --locked --no-run; }

# rust_for TARGET VERSION: makes `cargo` and `rustc` able to build for TARGET. If rustup cannot add it, a Rust of
# this VERSION from conda-forge goes first on the PATH.
rust_for() {
    [ -d "$(rustc --print target-libdir --target "$1")" ] && return
    rustup target add "$1" 2>/dev/null && return
    local prefix=$target/rust-$1-$2
    [ -x "$prefix/bin/rustc" ] || micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge \
        "rust=$2" "rust-std-$1=$2"
    export PATH=$prefix/bin:$PATH
}

# portable_tests TARGET RUSTFLAG...: runs .ci/portable.rs in such a build, under qemu-user if this CPU is of another
# kind. Only the bare library is built, with the least optimisation at which the tests are quick.
portable_tests() {
    local triple=$1 cpu=${1%%-*} out=$target/portable/$1/debug runner=() linker=cc
    shift
    if [ "$cpu" != "$(uname -m)" ]; then
        linker=$cpu-linux-gnu-gcc
        command -v "$linker" "qemu-$cpu" | wc -l | grep -qx 2 ||
            apt_install qemu-user "gcc-${cpu/_/-}-linux-gnu" "libc6-dev-$([ "$cpu" = aarch64 ] && echo arm64 || echo amd64)-cross"
        runner=("qemu-$cpu" -L "/usr/$cpu-linux-gnu")
    fi
    RUSTFLAGS="-C opt-level=1 -C debug-assertions=off -C overflow-checks=off $*" CARGO_TARGET_DIR=$target/portable \
        cargo build --locked --lib --no-default-features --target "$triple"
    CARGO_MANIFEST_DIR=$PWD rustc --test --edition 2024 --target "$triple" -C linker="$linker" -C opt-level=1 "$@" \
        --extern meshz="$out/libmeshz.rlib" -L "$out/deps" -L "$target/portable/debug/deps" -o "$out/portable" .ci/portable.rs
    "${runner[@]}" "$out/portable"
}

# project_files PATTERN: the project's files whose paths match, also in a copy without git.
project_files() {
    if [ -e .git ]; then
        git ls-files "$1"
    else
        find . \( -name target -o -name node_modules -o -name '.?*' ! -name .ci \) -prune -o -path "./$1" -print | cut -c 3-
    fi
}
