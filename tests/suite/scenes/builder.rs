//! Makes glTF files without meshz's writer.

use meshz::Mesh;
use serde_json::{Value, json};

use crate::shapes::{self, Random};

pub const U8: u32 = 5121;
pub const I16: u32 = 5122;
pub const U16: u32 = 5123;
pub const U32: u32 = 5125;
pub const FLOAT: u32 = 5126;

pub struct Gltf {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        Self { json: json!({ "asset": { "version": "2.0" } }), buffer: Vec::new() }
    }

    pub fn push(&mut self, key: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(key).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, component: u32, width: usize, values: impl IntoIterator<Item = f64>) -> usize {
        let values: Vec<f64> = values.into_iter().collect();
        let bytes = |&value: &f64| match component {
            FLOAT => (value as f32).to_le_bytes().to_vec(),
            _ => (value as i64).to_le_bytes()[..[1, 1, 2, 2, 4, 4][component as usize - 5120]].to_vec(),
        };
        let view = self.view(&values.iter().flat_map(bytes).collect::<Vec<_>>());
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"].get(width - 1).unwrap_or(&"MAT4");
        let count = values.len() / width;
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "count": count, "type": shape }),
        )
    }

    pub fn floats(&mut self, width: usize, values: impl IntoIterator<Item = f64>) -> usize {
        self.accessor(FLOAT, width, values)
    }

    pub fn indices(&mut self, indices: &[u32]) -> usize {
        self.accessor(U16, 1, indices.iter().map(|&index| index.into()))
    }

    /// A primitive of the mesh's positions and triangles.
    pub fn primitive(&mut self, mesh: &Mesh) -> Value {
        let positions = self.floats(3, mesh.positions.iter().flatten());
        json!({ "attributes": { "POSITION": positions }, "indices": self.indices(shapes::fanned(mesh).faces.indices()) })
    }

    /// Adds a mesh, and a node that shows it.
    pub fn mesh(&mut self, primitives: Vec<Value>) -> usize {
        let mesh = self.push("meshes", json!({ "primitives": primitives }));
        self.push("nodes", json!({ "mesh": mesh }))
    }

    /// Adds an animation of one track.
    pub fn track(&mut self, path: &str, interpolation: &str, keys: usize, output: usize) {
        let input = self.floats(1, (0..keys).map(|key| key as f64 / 30.0));
        let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
        let channel = json!({ "sampler": 0, "target": { "node": 0, "path": path } });
        self.push("animations", json!({ "samplers": [sampler], "channels": [channel] }));
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{ "byteLength": self.buffer.len() }]);
        glb(&json.to_string(), &self.buffer)
    }
}

pub fn glb(text: &str, buffer: &[u8]) -> Vec<u8> {
    let text = text.to_owned() + &" ".repeat(text.len().next_multiple_of(4) - text.len());
    let [version, total, text_length, buffer_length] =
        [2, 28 + text.len() + buffer.len(), text.len(), buffer.len()].map(|word| (word as u32).to_le_bytes());
    [b"glTF", &version[..], &total, &text_length, b"JSON", text.as_bytes(), &buffer_length, b"BIN\0", buffer]
        .concat()
}

fn noise(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| random.unit().into()).collect()
}

fn directions(random: &mut Random, count: usize, width: usize) -> Vec<Vec<f64>> {
    let direction = |_| {
        let row: Vec<f64> = noise(random, width).iter().map(|x| x - 0.5).collect();
        let length = row.iter().map(|x| x * x).sum::<f64>().sqrt();
        row.iter().map(|x| x / length).collect()
    };
    (0..count).map(direction).collect()
}

/// Gives a primitive of so many vertices some of all kinds of attributes and morph targets.
fn furnish(gltf: &mut Gltf, random: &mut Random, primitive: &mut Value, count: usize) {
    for kind in 0..9 {
        if random.below(3) > 0 {
            continue;
        }
        let (name, accessor) = match kind {
            0 => ("NORMAL", gltf.floats(3, directions(random, count, 3).concat())),
            1 => {
                let signed = directions(random, count, 3)
                    .into_iter()
                    .map(|row| [&row[..], &[row[0].signum()]].concat());
                ("TANGENT", gltf.floats(4, signed.flatten()))
            }
            2 => ("TEXCOORD_0", gltf.floats(2, noise(random, 2 * count))),
            3 => ("COLOR_0", gltf.floats(4, noise(random, 4 * count))),
            4 => ("COLOR_1", gltf.accessor(U8, 3, noise(random, 3 * count).iter().map(|x| x * 255.0))),
            5 => ("WEIGHTS_0", gltf.floats(4, directions(random, count, 4).concat().iter().map(|x| x * x))),
            6 => ("_HEAT", gltf.floats(1, noise(random, count))),
            7 => ("_ID", gltf.accessor(U32, 1, noise(random, count).iter().map(|x| x * 4e9))),
            _ => {
                let [moves, turns] = [0; 2].map(|_| gltf.floats(3, noise(random, 3 * count)));
                primitive["targets"] = json!([{ "POSITION": moves, "NORMAL": turns }]);
                continue;
            }
        };
        primitive["attributes"][name] = accessor.into();
    }
}

/// A small scene with any mix of modes, shared accessors, copies, skins and animations.
pub fn any_scene(random: &mut Random) -> Gltf {
    let mut gltf = Gltf::new();
    gltf.push(
        "materials",
        json!({ "name": "glass ❤", "alphaMode": "BLEND", "extras": [0.1f32, -7, 1e-30, null] }),
    );
    for _ in 0..1 + random.below(4) {
        let shape = match random.below(3) {
            0 => shapes::soup(random, false),
            _ => shapes::fanned(&shapes::torus(3 + random.below(3) as u32, 3)),
        };
        let (count, corners) = (shape.positions.len(), shape.faces.indices());
        if corners.is_empty() || !shape.positions.iter().flatten().all(f64::is_finite) {
            continue;
        }
        let mut first = gltf.primitive(&shape);
        if random.below(6) == 0 {
            let cells = shape.positions.iter().flatten().map(|x| (x * 1000.0).clamp(-3e4, 3e4));
            first["attributes"]["POSITION"] = gltf.accessor(I16, 3, cells).into();
        }
        let by_corners = random.below(5) == 0;
        if by_corners {
            let points = corners.iter().flat_map(|&vertex| shape.positions.get(vertex as usize));
            first["attributes"]["POSITION"] = gltf.floats(3, points).into();
            first["indices"] = gltf.indices(&(0..corners.len() as u32).collect::<Vec<_>>()).into();
        }
        let count = if by_corners { corners.len() } else { count };
        furnish(&mut gltf, random, &mut first, count);
        let mut primitives = vec![first.clone()];
        for _ in 0..random.below(3) {
            let mut other = first.clone();
            match random.below(3) {
                0 => other["attributes"]["POSITION"] = gltf.floats(3, noise(random, 3 * count)).into(),
                1 => other["indices"] = gltf.indices(&corners[..1 + random.below(corners.len())]).into(),
                _ => furnish(&mut gltf, random, &mut other, count),
            }
            primitives.push(other);
        }
        for primitive in &mut primitives {
            match random.below(10) {
                0..3 => primitive["mode"] = random.below(7).into(),
                3 => primitive["material"] = 0.into(),
                _ => {}
            }
            if random.below(6) == 0 {
                primitive.as_object_mut().unwrap().remove("indices");
            }
        }
        gltf.mesh(primitives);
    }
    for _ in 0..random.below(4) {
        let keys = 1 + random.below(9);
        let (path, width, rows) =
            [("rotation", 4, 1), ("rotation", 4, 3), ("scale", 3, 1), ("weights", 1, 5)][random.below(4)];
        let output = gltf.floats(width, directions(random, keys * rows, width).concat());
        gltf.track(path, if rows == 3 { "CUBICSPLINE" } else { "LINEAR" }, keys, output);
    }
    if random.below(2) == 0 {
        let matrices = gltf.floats(16, noise(random, 32).iter().map(|x| x - 0.5));
        gltf.push("skins", json!({ "joints": [0, 0], "inverseBindMatrices": matrices }));
        let [image, foreign] =
            [&b"\x89PNG of nothing"[..], b"only an extension reads this"].map(|bytes| gltf.view(bytes));
        gltf.push("images", json!({ "bufferView": image, "mimeType": "image/png" }));
        gltf.json["extensions"] = json!({ "EXT_structural_metadata": { "values": foreign } });
    }
    gltf
}
