# Rust is formatted.
cargo fmt --version || rustup component add rustfmt
project_files '*Cargo.toml' | xargs -n 1 cargo fmt --check --manifest-path
rustfmt --check --edition 2024 .ci/*.rs
