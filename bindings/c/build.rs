//! Gives the shared library the name under which programs look for it.

fn main() {
    let is_unix = std::env::var_os("CARGO_CFG_UNIX").is_some();
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libmeshz.dylib");
    } else if is_unix {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libmeshz.so.1");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
