# The conformance runner on both decoders, and on decoders that are wrong on purpose.
build_debug
pip_install xxhash==4.1.0 numpy==2.4.6
dump=$target/debug/examples/dump
python3 testdata/conformance/run.py "$dump"
python3 testdata/conformance/run.py --profile core .venv/bin/python format-spec/decoder

# One bit of one coordinate, the last line of each answer, and one class of error.
for fault in '3s/0$/1/' '$d' 's/^damaged$/malformed/'; do
    status=0
    python3 testdata/conformance/run.py bash -o pipefail -c '"$0" "$2" | sed "$1"' "$dump" "$fault" | tail -n 1 || status=$?
    [ "$status" = 1 ] || { echo "the runner did not fail the decoder with the fault $fault" >&2; exit 1; }
done
