//! The library against the conformance suite.

use std::fs;

use crate::dump::{class, dump_file};
use crate::testdata::testdata;

#[test]
fn every_file_gives_its_mesh_or_its_class_of_error() {
    let folder = testdata("conformance");
    let manifest = fs::read_to_string(folder.join("manifest.tsv")).unwrap();
    let mut listed = 0;
    for row in manifest.lines().skip(1) {
        let [file, _profile, expected] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        match dump_file(&fs::read(folder.join(file)).unwrap()) {
            Ok(text) => {
                assert!(expected.ends_with(".txt"), "{file} is accepted");
                let is_same = text == fs::read_to_string(folder.join(expected)).unwrap();
                assert!(is_same, "{file} gives another mesh");
            }
            Err(error) => assert_eq!(class(&error), expected, "{file}: {error}"),
        }
        listed += 1;
    }

    let files = ["valid", "invalid", "bundles/valid", "bundles/invalid"]
        .into_iter()
        .flat_map(|part| fs::read_dir(folder.join(part)).unwrap());
    let present = files.filter(|file| file.as_ref().unwrap().path().extension().unwrap() == "meshz");
    assert_eq!(present.count(), listed, "the manifest lacks a file");
}
