//! How many things a scene has.

use foldhash::HashSet;

use super::document::Scene;
use super::json::index;
use super::primitive::{FAN, STRIP, TRIANGLES};

/// How many things a scene has. A mesh counts once, however many nodes show it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is named after what it counts")]
pub struct SceneCounts {
    pub nodes: u64,
    pub meshes: u64,
    pub primitives: u64,
    /// Those that several primitives share count once.
    pub vertices: u64,
    pub triangles: u64,
    pub materials: u64,
    pub images: u64,
    pub skins: u64,
    pub animations: u64,
}

impl SceneCounts {
    pub(super) fn to_array(self) -> [u64; 9] {
        let Self { nodes, meshes, primitives, vertices, triangles, materials, images, skins, animations } =
            self;
        [nodes, meshes, primitives, vertices, triangles, materials, images, skins, animations]
    }

    pub(super) fn from_array(counts: [u64; 9]) -> Self {
        let [nodes, meshes, primitives, vertices, triangles, materials, images, skins, animations] = counts;
        Self { nodes, meshes, primitives, vertices, triangles, materials, images, skins, animations }
    }
}

impl Scene {
    /// The names of the vertex attributes that hold floats, which
    /// [`attribute_bits`](crate::CompressOptions::attribute_bits) may round. Positions and weights are not among them.
    pub fn float_attributes(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for (name, accessor) in self.primitives().unwrap_or_default().into_iter().flat_map(|it| it.attributes)
        {
            let is_float = index(&self.list("accessors")[accessor]["componentType"]) == Some(5126);
            names.extend((is_float && name != "POSITION" && !name.starts_with("WEIGHTS_")).then_some(name));
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// How many things the scene has.
    pub fn counts(&self) -> SceneCounts {
        let [nodes, meshes, materials, images, skins, animations] =
            ["nodes", "meshes", "materials", "images", "skins", "animations"]
                .map(|key| self.list(key).len() as u64);
        let mut counts =
            SceneCounts { nodes, meshes, materials, images, skins, animations, ..Default::default() };
        let count = |accessor: usize| index(&self.list("accessors")[accessor]["count"]).unwrap_or(0) as u64;
        let mut seen = HashSet::default();
        for primitive in self.primitives().unwrap_or_default() {
            let positions = primitive.attribute("POSITION");
            let corners = primitive.indices.or(positions).map_or(0, count);
            let triangles = match primitive.mode {
                TRIANGLES => corners / 3,
                STRIP | FAN => corners.saturating_sub(2),
                _ => 0,
            };
            counts.primitives += 1;
            counts.triangles = counts.triangles.saturating_add(triangles);
            counts.vertices =
                counts.vertices.saturating_add(positions.filter(|&it| seen.insert(it)).map_or(0, count));
        }
        counts
    }
}
