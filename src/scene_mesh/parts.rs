//! The primitives of a scene's meshes as vertices, triangles and lines, before they are placed.

use std::rc::Rc;

use foldhash::HashMap;

use crate::error::{Error, ErrorKind, Result};
use crate::io::cells::{is_float, limits};
use crate::scene::primitive::{POINTS, Primitive, TRIANGLES, triangles};
use crate::scene::{Accessor, Scene};

/// The most bytes that flattening may take. Instances let a small file ask for any amount.
const MOST_MEMORY: u64 = 2 << 30;

const LINES: usize = 1;
const LINE_LOOP: usize = 2;

/// An accessor, seen as rows of the numbers that it stands for.
pub(super) struct Rows {
    pub accessor: Accessor,
    /// The value that stands for 1.
    unit: f64,
}

impl Rows {
    pub fn count(&self) -> usize {
        self.accessor.values.len() / self.accessor.width
    }

    /// The numbers of a row; none if there is no such row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        let Accessor { values, width, .. } = &self.accessor;
        let places = row * width..((row + 1) * width).min(values.len());
        // The lowest value of a signed type is one too many, and stands for -1 as well.
        let fraction = |number: f64| if self.unit == 1.0 { number } else { (number / self.unit).max(-1.0) };
        places.filter_map(|at| values.number(at)).map(fraction)
    }

    /// A row that is cut, or filled with zeros, to `N` numbers.
    pub fn get<const N: usize>(&self, row: usize) -> [f64; N] {
        let mut numbers = self.row(row);
        [(); N].map(|()| numbers.next().unwrap_or(0.0))
    }
}

/// Reads each accessor once, and keeps account of the memory that flattening takes.
pub(super) struct Accessors<'a> {
    scene: &'a Scene,
    read: HashMap<usize, Rc<Rows>>,
    memory: u64,
}

impl<'a> Accessors<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, read: HashMap::default(), memory: 0 }
    }

    pub fn get(&mut self, number: usize) -> Result<Rc<Rows>> {
        if !self.read.contains_key(&number) {
            let accessor = self.scene.accessor(number)?;
            self.spend(accessor.values.as_bytes().len() as u64, &|| format!("/accessors/{number}"))?;
            let kind = accessor.values.value_type();
            let unit = if accessor.normalized && !is_float(kind) { limits(kind).1 as f64 } else { 1.0 };
            self.read.insert(number, Rc::new(Rows { accessor, unit }));
        }
        Ok(self.read[&number].clone())
    }

    pub fn spend(&mut self, bytes: u64, place: &dyn Fn() -> String) -> Result<()> {
        self.memory = self.memory.saturating_add(bytes);
        if self.memory > MOST_MEMORY {
            let cause =
                format!("{}: as one mesh, the scene would take more than {MOST_MEMORY} bytes", place());
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        Ok(())
    }
}

/// Primitives of one mesh that have the same vertex data, and so share their vertices.
pub(super) struct Part<'a> {
    /// The first of them.
    pub primitive: &'a Primitive<'a>,
    /// The rows of the accessors that are used, in rising order. Triangles and lines name places in this list.
    pub vertices: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,
    /// The material of each run of triangles, and its length.
    pub materials: Vec<(Option<usize>, usize)>,
    pub lines: Vec<[u32; 2]>,
}

/// The parts of one mesh, which has these primitives.
pub(super) fn parts<'a>(primitives: &'a [Primitive<'a>], accessors: &mut Accessors) -> Result<Vec<Part<'a>>> {
    let (mut parts, mut numbers) = (Vec::new(), HashMap::default());
    for primitive in primitives {
        let Some(positions) = primitive.attribute("POSITION") else { continue };
        let number = *numbers.entry((&primitive.attributes, &primitive.targets)).or_insert(parts.len());
        if number == parts.len() {
            let (vertices, triangles, materials, lines) = Default::default();
            parts.push(Part { primitive, vertices, triangles, materials, lines });
        }
        let count = accessors.get(positions)?.count();
        parts[number].add(primitive, &drawn_vertices(primitive, count, accessors)?);
    }
    for part in &mut parts {
        part.vertices.sort_unstable();
        part.vertices.dedup();
        part.vertices.shrink_to_fit();
        if part.vertices.last().is_some_and(|&last| last as usize >= part.vertices.len()) {
            for vertex in part.triangles.as_flattened_mut().iter_mut().chain(part.lines.as_flattened_mut()) {
                *vertex = part.vertices.partition_point(|used| used < vertex) as u32;
            }
        }
    }
    Ok(parts)
}

/// The indices of a primitive whose positions are so many, or what stands for them.
fn drawn_vertices(primitive: &Primitive, count: usize, accessors: &mut Accessors) -> Result<Vec<u32>> {
    let place = || format!("/meshes/{}/primitives/{}", primitive.mesh, primitive.number);
    let indices = primitive.indices.map(|number| accessors.get(number)).transpose()?;
    accessors.spend(8 * indices.as_ref().map_or(count, |rows| rows.count()) as u64, &place)?;
    let Some(indices) = indices else { return Ok((0..count as u32).collect()) };
    let vertex = |at| match indices.get(at) {
        [index] if (0.0..count as f64).contains(&index) => Ok(index as u32),
        [index] => Err(Error::malformed(format!("{}: it uses vertex {index}, but has {count}", place()))),
    };
    (0..indices.count()).map(vertex).collect()
}

impl Part<'_> {
    fn add(&mut self, primitive: &Primitive, vertices: &[u32]) {
        self.vertices.extend_from_slice(vertices);
        match primitive.mode {
            POINTS => {}
            LINES => self.lines.extend_from_slice(vertices.as_chunks().0),
            mode @ ..TRIANGLES => {
                self.lines.extend(vertices.windows(2).map(|ends| [ends[0], ends[1]]));
                if let (LINE_LOOP, &[first, _, .., last]) = (mode, vertices) {
                    self.lines.push([last, first]);
                }
            }
            mode => {
                // In a strip, a triangle that repeats a vertex only steers.
                let mut own = triangles(mode, vertices);
                own.retain(|[a, b, c]| mode == TRIANGLES || (a != b && b != c && a != c));
                self.materials.push((primitive.material, own.len()));
                self.triangles.extend(own);
            }
        }
    }
}
