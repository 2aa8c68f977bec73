//! Many files and whole folders.

use crate::support::{Scratch, TETRAHEDRON};

fn with_files(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    names.iter().for_each(|name| scratch.write(name, TETRAHEDRON));
    scratch
}

fn files_in(scratch: &Scratch, folder: &str) -> Vec<String> {
    scratch.files().iter().filter_map(|name| name.strip_prefix(folder)).map(String::from).collect()
}

#[test]
fn a_tree_is_mirrored_there_and_back() {
    let scratch = with_files(&["in/a.obj", "in/old/a.obj", "in/old/er/B.OBJ", "in/notes.txt"]);
    scratch.run("compress -r in -o packed").succeeds().says("compressed 3 of 3 files").says("skipped 1 file");
    assert_eq!(files_in(&scratch, "packed/"), ["a.obj.meshz", "old/a.obj.meshz", "old/er/B.OBJ.meshz"]);
    scratch.run("decompress -r packed -o back").succeeds().says("decompressed 3 of 3 files");
    assert_eq!(files_in(&scratch, "back/"), ["a.obj", "old/a.obj", "old/er/B.OBJ"]);
    assert_eq!(scratch.load("back/old/er/B.OBJ").faces.len(), 4);
}

#[test]
fn without_a_folder_outputs_lie_beside_their_inputs() {
    let scratch = with_files(&["in/a.obj", "in/old/b.obj"]);
    // The second run must not take the first one's outputs.
    for _ in 0..2 {
        assert_eq!(scratch.run("compress -rfq in").succeeds().stderr, "");
    }
    assert_eq!(files_in(&scratch, "in/"), ["a.obj", "a.obj.meshz", "old/b.obj", "old/b.obj.meshz"]);
}

#[test]
fn a_bad_file_is_named_and_does_not_stop_the_rest() {
    let scratch = with_files(&["a.obj", "z.obj", "folder/c.obj"]);
    scratch.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    let run = scratch
        .run("compress a.obj bad.obj absent.obj folder z.obj -o out")
        .fails("bad.obj:2: ")
        .says("use -r");
    assert!(run.stderr.ends_with("failed: absent.obj\nfailed: bad.obj\nfailed: folder\n"), "{}", run.stderr);
    run.says("compressed 2 of 5 files");
    assert_eq!(files_in(&scratch, "out/"), ["a.obj.meshz", "z.obj.meshz"]);
}

#[test]
fn two_inputs_never_share_an_output() {
    let scratch = with_files(&["x/a.obj"]);
    scratch.write("y/a.obj", "v 0 0 0\n");
    scratch
        .run("compress x/a.obj y/a.obj -o out --force")
        .fails("is also that of x/a.obj")
        .says("failed: y/a.obj");
    assert_eq!(scratch.run("inspect out/a.obj.meshz --json").json()["faces"], 4);
    scratch.run("compress x/a.obj y/../x/a.obj").succeeds().says("1 of 1 file");
}

#[test]
fn one_files_output_never_replaces_anothers_input() {
    let scratch = with_files(&["a.obj"]);
    scratch.run("compress a.obj").succeeds();
    let packed = scratch.read("a.obj.meshz");
    scratch.run("compress a.obj a.obj.meshz --force --bits 5").fails("a.obj.meshz: is also an input");
    assert_eq!(scratch.read("a.obj.meshz"), packed);
}

#[test]
fn several_inputs_need_a_folder() {
    let scratch = with_files(&["a.obj", "b.obj", "c.obj", "other/notes.txt"]);
    scratch.run("compress a.obj b.obj -o c.obj --force").fails("c.obj: is not a folder");
    scratch.run("compress a.obj b.obj -o -").fails("standard output");
    scratch.run("compress -r other").fails("found no .ply");
    assert_eq!(scratch.files().len(), 4);
}

#[cfg(unix)]
#[test]
fn circular_links_and_named_pipes_are_skipped_and_the_null_device_tests_files() {
    let scratch = with_files(&["in/a.obj", "in/b.obj"]);
    scratch
        .shell("ln -s .. in/up; mkfifo in/pipe.obj; meshz compress -r in -o out")
        .succeeds()
        .says("skipped 2 files");
    scratch.write("out/b.obj.meshz", &scratch.read("out/b.obj.meshz")[..30]);
    scratch.run("decompress -r out -o /dev/null").fails("1 of 2 files").says("failed: out/b.obj.meshz");
    assert_eq!(files_in(&scratch, "out/"), ["a.obj.meshz", "b.obj.meshz"]);
}
