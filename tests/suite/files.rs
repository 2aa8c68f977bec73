//! How every subcommand treats files, pipes, signals and other people's text.

use crate::support::{Scratch, TETRAHEDRON};

fn with_mesh() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    scratch
}

#[test]
fn a_file_is_replaced_only_with_force_and_only_by_a_finished_one() {
    let scratch = with_mesh();
    scratch.write("b.ply", "precious");
    scratch.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    scratch.run("convert a.obj -o b.ply").fails("b.ply: already exists; use --force");
    scratch.run("convert bad.obj -o b.ply --force").fails("bad.obj:2: ");
    assert_eq!(scratch.read("b.ply"), b"precious");
    scratch.run("convert a.obj -o b.ply --force").succeeds();
    assert_eq!(scratch.load("b.ply").faces.len(), 4);
    assert_eq!(scratch.files(), ["a.obj", "b.ply", "bad.obj"]);
}

#[test]
fn an_input_is_never_replaced() {
    let scratch = with_mesh();
    scratch.run("compress a.obj -o ./a.obj --force").fails("is also an input");
    #[cfg(unix)]
    for script in ["ln -s a.obj link; meshz compress a.obj -fo link", "meshz compress - -fo a.obj < a.obj"] {
        scratch.shell(script).fails("is also an input");
    }
    assert_eq!(scratch.read("a.obj"), TETRAHEDRON.as_bytes());
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let scratch = with_mesh();
    scratch.write("folder/b.obj", TETRAHEDRON);
    scratch.run("inspect absent.ply").fails("meshz: absent.ply: ");
    scratch.run("inspect folder").fails("folder: is a folder");
    scratch.run("convert a.obj -o folder").fails("folder: is a folder");
    scratch.run("convert a.obj -o absent/b.ply").fails("there is no folder absent");
    scratch.pipe("compress -", "v 0 0 0\nf 1 2 3\n").fails("standard input:2: ");
    scratch.run("").fails("Usage");
    assert!(scratch.run("--help").succeeds().text().contains("compress"));
    assert!(scratch.run("completions bash").succeeds().text().contains("--keep-order"));
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;
    use crate::shapes;
    use crate::support::MESHZ;

    #[test]
    fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_mode_and_links() {
        let scratch = with_mesh();
        let mode = || fs::metadata(scratch.path("b.ply")).unwrap().permissions().mode() & 0o777;
        scratch.shell("umask 027; meshz convert a.obj -o b.ply").succeeds();
        assert_eq!(mode(), 0o640);
        scratch
            .shell("chmod 604 b.ply; ln -s b.ply link.ply; meshz convert a.obj -fo link.ply --ascii")
            .succeeds();
        assert_eq!(mode(), 0o604);
        assert!(
            scratch.path("link.ply").is_symlink() && scratch.read("b.ply").starts_with(b"ply\nformat ascii")
        );
    }

    #[test]
    fn devices_and_named_pipes_are_used_directly() {
        let scratch = with_mesh();
        let script = "meshz compress a.obj -o /dev/null
            mkfifo pipe; meshz compress a.obj -o pipe & meshz decompress pipe > b.obj; wait $!
            meshz convert /dev/stdin -o /dev/stdout < b.obj > c.obj; test -p pipe";
        scratch.shell(script).succeeds();
        assert_eq!(scratch.load("c.obj").faces.len(), 4);
        assert_eq!(scratch.files(), ["a.obj", "b.obj", "c.obj", "pipe"]);
    }

    #[test]
    fn a_closed_pipe_ends_quietly() {
        let scratch = with_mesh();
        for arguments in ["convert a.obj -o -", "compress a.obj -o -", "inspect a.obj", "--help"] {
            // Another test's child may hold the reading end for a moment; then nothing fails either.
            let writer = std::io::pipe().unwrap().1;
            let mut command = Command::new(MESHZ);
            let output = command
                .args(arguments.split(' '))
                .arg("-q")
                .current_dir(scratch.path(""))
                .stdout(writer)
                .output()
                .unwrap();
            assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{arguments}");
        }
    }

    #[test]
    fn a_failed_write_harms_no_file_and_leaves_none() {
        let scratch = Scratch::new();
        scratch.save("a.ply", &shapes::torus(40, 40));
        scratch.write("b.obj", "precious");
        scratch.shell("ulimit -f 4; meshz convert a.ply -o b.obj --force").fails("meshz: b.obj: ");
        assert_eq!(scratch.read("b.obj"), b"precious");
        assert_eq!(scratch.files(), ["a.ply", "b.obj"]);
    }

    #[test]
    fn a_signal_removes_the_unfinished_file() {
        let scratch = Scratch::new();
        scratch.save("a.ply", &shapes::torus(300, 300));
        // On a busy machine the command may finish before the signal is sent.
        for _ in 0..20 {
            let mut command = Command::new(MESHZ);
            let mut child = command
                .args(["convert", "a.ply", "-o", "b.stl", "--ascii"])
                .current_dir(scratch.path(""))
                .spawn()
                .unwrap();
            while scratch.files().len() == 1 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            if child.try_wait().unwrap().is_none() {
                scratch.shell(&format!("kill -TERM {}", child.id())).succeeds();
            }
            let status = child.wait().unwrap();
            if fs::remove_file(scratch.path("b.stl")).is_err() {
                assert_eq!((status.signal(), scratch.files()), (Some(15), vec!["a.ply".to_owned()]));
                return;
            }
        }
        panic!("no signal arrived in time");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_terminal_gets_text_but_no_binary() {
        // Each opening of /dev/ptmx makes a new terminal.
        let scratch = with_mesh();
        scratch.shell("meshz compress - < a.obj > /dev/ptmx").fails("not written to a terminal");
        scratch.shell("meshz convert a.obj -o /dev/ptmx --format ply").fails("not written to a terminal");
        scratch.shell("meshz compress - < /dev/ptmx > b.meshz").fails("standard input is a terminal");
        scratch.shell("meshz convert a.obj -o - > /dev/ptmx").succeeds();
    }

    #[test]
    fn file_names_cannot_steer_a_terminal_or_forge_a_line() {
        let scratch = Scratch::new();
        scratch.write("a\x1b[2J\nfailed: b.obj", TETRAHEDRON);
        let run = scratch.shell("meshz compress a*").succeeds().says(r"a\u{1b}[2J\nfailed: b.obj -> ");
        assert_eq!(run.stderr.lines().count(), 1);
        assert!(!scratch.shell("meshz inspect a*").exits(2).stderr.contains('\x1b'));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_name_need_not_be_utf8() {
        let scratch = with_mesh();
        let script = r#"name=$(printf 'caf\351.obj'); mv a.obj "$name"; meshz compress "$name"
            rm "$name"; meshz decompress "$name.meshz"; mv "$name" b.obj"#;
        scratch.shell(script).succeeds();
        assert_eq!(scratch.load("b.obj").faces.len(), 4);
    }
}
