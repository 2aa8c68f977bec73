//! Runs the `meshz` binary in a scratch folder, as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Duration;

use meshz::{Format, Mesh, WriteOptions};
use serde_json::Value;
use tempfile::TempDir;

pub use crate::testdata::testdata;

pub const MESHZ: &str = env!("CARGO_BIN_EXE_meshz");

/// A closed tetrahedron.
pub const TETRAHEDRON: &str = "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";

/// The folder of outside meshes. A test that asks for it has `#[ignore = "needs MESHZ_CORPUS"]`.
pub fn corpus() -> PathBuf {
    std::env::var_os("MESHZ_CORPUS").expect("MESHZ_CORPUS names a folder of meshes").into()
}

/// The paths of the meshes in that folder's index.
pub fn corpus_meshes(corpus: &Path) -> Vec<String> {
    let index = fs::read_to_string(corpus.join("index.tsv")).unwrap();
    let paths = index.lines().skip(1).filter_map(|row| row.split('\t').next());
    paths.filter(|path| !path.ends_with(".mtl")).map(str::to_owned).collect()
}

/// A temporary folder that commands run in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders that lead to it.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Writes a mesh in the format of the name's extension.
    pub fn save(&self, name: &str, mesh: &Mesh) {
        let format = match name.rsplit('.').next() {
            Some("obj") => Format::Obj,
            Some("stl") => Format::Stl,
            Some("off") => Format::Off,
            _ => Format::Ply,
        };
        let mut bytes = Vec::new();
        meshz::write(mesh, &mut bytes, &WriteOptions::new(format)).unwrap();
        self.write(name, bytes);
    }

    pub fn load(&self, name: &str) -> Mesh {
        meshz::read(&self.read(name)).unwrap().mesh
    }

    /// Every file in the folder and below it, sorted, with `/` between the parts of a path.
    pub fn files(&self) -> Vec<String> {
        let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(self.path(&folder)).unwrap().map(Result::unwrap) {
                let name = format!("{folder}{}", entry.file_name().to_string_lossy());
                if entry.file_type().unwrap().is_dir() { folders.push(name + "/") } else { files.push(name) }
            }
        }
        files.sort();
        files
    }

    /// Runs `meshz` with arguments that spaces separate.
    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, [])
    }

    /// The same with bytes on standard input.
    pub fn pipe(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Run {
        self.execute(assert_cmd::Command::new(MESHZ).args(arguments.split_whitespace()).write_stdin(input))
    }

    /// Runs a shell script, in which `meshz` is the binary under test.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let path =
            format!("{}:{}", Path::new(MESHZ).parent().unwrap().display(), std::env::var("PATH").unwrap());
        self.execute(assert_cmd::Command::new("sh").args(["-ec", script]).env("PATH", path))
    }

    fn execute(&self, command: &mut assert_cmd::Command) -> Run {
        let Output { status, stdout, stderr } =
            command.current_dir(self.0.path()).timeout(Duration::from_secs(120)).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(!stderr.contains("panicked"), "{stderr}");
        Run { code: status.code(), stdout, stderr }
    }
}

/// What a finished command left behind.
pub struct Run {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Expects exit code 2 and a message.
    #[track_caller]
    pub fn fails(self, message: &str) -> Self {
        self.exits(2).says(message)
    }

    /// Expects text on standard error.
    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(self.stderr.contains(message), "expected {message:?} in: {}", self.stderr);
        self
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }
}

/// The corners of each face as points, starting at the lowest and sorted: equal for meshes that differ
/// only in order.
pub fn geometry(mesh: &Mesh) -> Vec<Vec<[u64; 3]>> {
    let corners = |face: &[u32]| {
        let points: Vec<_> =
            face.iter().map(|&vertex| mesh.positions.get(vertex as usize).map(f64::to_bits)).collect();
        (0..points.len()).map(|first| [&points[first..], &points[..first]].concat()).min().unwrap_or_default()
    };
    let mut faces: Vec<_> = mesh.faces.iter().map(corners).collect();
    faces.sort();
    faces
}
