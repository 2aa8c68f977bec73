//! Times reading each file: text OBJ beside tobj, text PLY beside ply-rs, and the rest beside a copy of its bytes.

use std::fs::File;
use std::io::BufReader;

use meshz::{Encoding, FileBytes, Format};
use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use crate::{Result, timed};

/// A vertex or a face. A type of one's own is the fast way to use ply-rs.
#[derive(Default)]
struct Row {
    point: [f32; 3],
    indices: Vec<i32>,
}

impl PropertyAccess for Row {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        match (name, property) {
            ("x", Property::Float(x)) => self.point[0] = x,
            ("y", Property::Float(y)) => self.point[1] = y,
            ("z", Property::Float(z)) => self.point[2] = z,
            (_, Property::ListInt(indices)) => self.indices = indices,
            _ => return PropertyAccessResult::Ignored,
        }
        PropertyAccessResult::Set
    }
}

fn milliseconds<T>(work: impl FnMut() -> T) -> f64 {
    1e3 * timed(work).1
}

pub fn run(paths: &[String]) -> Result<()> {
    println!("file\tMB\tms, 1 thread\tms, 2 threads\tpeer\tpeer's ms\tpeer / 1 thread");
    for path in paths {
        let bytes = FileBytes::open(path)?;
        let origin = bytes.read_mesh()?.mesh.origin.ok_or("no origin")?;
        let mut ours = Vec::new();
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            ours.push(pool.install(|| milliseconds(|| meshz::read_file(path).unwrap())));
        }
        let open = || BufReader::new(File::open(path).unwrap());
        let (peer, theirs) = match (origin.format, origin.encoding) {
            (Format::Obj, _) => ("tobj", milliseconds(|| tobj::load_obj(path, &Default::default()).unwrap())),
            (Format::Ply, Encoding::Text) => {
                ("ply-rs", milliseconds(|| Parser::<Row>::new().read_ply(&mut open()).unwrap()))
            }
            _ => ("copy", milliseconds(|| bytes.to_vec())),
        };
        let megabytes = bytes.len() / 1_000_000;
        println!(
            "{path}\t{megabytes}\t{:.0}\t{:.0}\t{peer}\t{theirs:.0}\t{:.2}",
            ours[0],
            ours[1],
            theirs / ours[0]
        );
    }
    Ok(())
}
