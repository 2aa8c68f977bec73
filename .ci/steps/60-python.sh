# The Python package: its types, its wheel in a new environment, its tests, and the examples of docs/python.md.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
pip_install maturin==1.16.0
cargo clippy --locked -p meshz-python --no-deps -- -D warnings

# Without optimisation the library compiles in a fifth of the time, and these tests are small.
CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_TARGET_DIR=$target/bindings \
    .venv/bin/maturin build --locked --profile dev --manifest-path bindings/python/Cargo.toml --out "$scratch"
python3 -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check "$scratch"/meshz-*-abi3-*.whl \
    numpy==2.4.6 pytest==9.2.0 trimesh==5.2.5
"$scratch/venv/bin/python" -m pytest --quiet -p no:cacheprovider -W error bindings/python/tests
