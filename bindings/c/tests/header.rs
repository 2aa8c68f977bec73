//! `include/meshz.h` is what cbindgen makes of the source. `MESHZ_UPDATE_HEADER=1` writes it again.

use std::path::Path;

#[test]
fn the_header_is_up_to_date() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let (mut header, path) = (Vec::new(), folder.join("include/meshz.h"));
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(folder.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    if std::env::var_os("MESHZ_UPDATE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == header, "run `MESHZ_UPDATE_HEADER=1 cargo test -p meshz-c`");
}
