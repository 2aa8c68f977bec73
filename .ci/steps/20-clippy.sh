# Clippy, with the coders' rules of arithmetic, on all features and on none.
cargo clippy --version || rustup component add clippy
cargo clippy --locked --all-targets --all-features -- -D warnings
cargo clippy --locked --no-default-features -- -D warnings

# Clippy does not follow calls, so the coders may not reach the modules that are free of those rules.
free=$(grep -hA 1 'reason = "decides no coded bit"' src/lib.rs src/*/mod.rs | sed -n 's/.*mod \(.*\);/\1/p' | paste -sd '|')
if grep -rnE --exclude=tests.rs "\b(crate|super|topology)::($free)::" src/{arithmetic,attributes,codec,connectivity} \
    src/{container,entropy,floats,order,positions,progressive,quadric.rs,topology,twins,welding}; then
    echo "a coder uses code whose rounding is not fixed" >&2
    exit 1
fi
