# `cargo test`, and the tests on outside meshes if MESHZ_CORPUS names some.
if [ -z "${MESHZ_CORPUS:-}" ] && [ -d ../shared/corpus ]; then
    MESHZ_CORPUS=$(cd ../shared/corpus && pwd)
    export MESHZ_CORPUS
fi
cargo test --locked -- ${MESHZ_CORPUS:+--include-ignored}
