# Tiny files of huge meshes take at most three times the memory limit.
[ -x /usr/bin/time ] || apt_install time
build_debug
for command in "decompress many-points.meshz -o /dev/null" "validate many-duplicate-faces.meshz"; do
    # Only `validate` may exit with 1, for a mesh that is no manifold.
    (cd testdata/faults && /usr/bin/time -qf %M -o "$target/peak" "$target/debug/meshz" $command --memory-limit 256M > /dev/null) || [ $? = 1 ]
    echo "$command: $(($(cat "$target/peak") / 1024)) MiB"
    [ "$(cat "$target/peak")" -le $((3 * 256 * 1024)) ]
done
