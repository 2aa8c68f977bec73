# The features of release 1.0 are there, and a program that uses all of its API (tests/suite/api) compiles.
cargo tree --locked --depth 0 --features files,threads,render,train,cli
build_debug
