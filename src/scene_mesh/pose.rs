//! The positions and normals of a part where a viewer shows them before any animation: morph targets at
//! their default weights, then the skin, or else the node's transform.

use std::rc::Rc;

use foldhash::HashMap;
use glam::{DMat3, DMat4, DVec3};

use super::parts::{Accessors, Part, Rows};
use super::placements::{Placement, Stage, node_numbers};
use crate::error::Result;
use crate::scene::Scene;
use crate::scene::json::{Field, index, items};

/// A part in the world.
pub(super) struct Posed {
    pub positions: Vec<[f64; 3]>,
    pub normals: Option<Vec<[f64; 3]>>,
    /// Whether its triangles must be turned over to keep their front.
    pub is_mirrored: bool,
}

pub(super) struct Poser<'a> {
    scene: &'a Scene,
    stage: &'a Stage,
    /// For each skin that has been met, the matrix of each joint.
    skins: HashMap<usize, Rc<[DMat4]>>,
}

impl<'a> Poser<'a> {
    pub fn new(scene: &'a Scene, stage: &'a Stage) -> Self {
        Self { scene, stage, skins: HashMap::default() }
    }

    pub fn pose(&mut self, part: &Part, placement: &Placement, accessors: &mut Accessors) -> Result<Posed> {
        let mut positions = self.morphed("POSITION", part, placement, accessors)?.unwrap_or_default();
        let mut normals = self.morphed("NORMAL", part, placement, accessors)?;
        let (joints, mut influences) = (self.joints(placement, accessors)?, Vec::new());
        for set in (0..).take_while(|_| !joints.is_empty()) {
            let names = ["JOINTS", "WEIGHTS"].map(|name| part.primitive.attribute(&format!("{name}_{set}")));
            let [Some(numbers), Some(weights)] = names else { break };
            influences.push((accessors.get(numbers)?, accessors.get(weights)?));
        }
        let rigid = (placement.matrix, for_normals(placement.matrix));
        for (at, &vertex) in part.vertices.iter().enumerate() {
            let skinned = blend(&joints, &influences, vertex as usize);
            let (matrix, turn) = skinned.map_or(rigid, |matrix| (matrix, for_normals(matrix)));
            // Numbers that nothing moves keep their bits, even those that are not finite.
            if matrix != DMat4::IDENTITY {
                positions[at] = matrix.transform_point3(positions[at].into()).into();
                if let Some(normals) = &mut normals {
                    normals[at] = (turn * DVec3::from(normals[at])).normalize_or_zero().into();
                }
            }
        }
        Ok(Posed { positions, normals, is_mirrored: placement.matrix.determinant() < 0.0 })
    }

    fn morphed(
        &self,
        name: &str,
        part: &Part,
        placement: &Placement,
        accessors: &mut Accessors,
    ) -> Result<Option<Vec<[f64; 3]>>> {
        let Some(number) = part.primitive.attribute(name) else { return Ok(None) };
        let base = accessors.get(number)?;
        let mut vectors: Vec<[f64; 3]> =
            part.vertices.iter().map(|&vertex| base.get(vertex as usize)).collect();
        let of_node = placement.node.map(|node| &self.scene.list("nodes")[node]["weights"]);
        let weights = of_node.filter(|weights| weights.is_array());
        let weights = items(weights.unwrap_or(&self.scene.list("meshes")[placement.mesh]["weights"]));
        for (target, weight) in part.primitive.targets.iter().zip(weights) {
            let moves = target.iter().find(|column| column.0 == name);
            if let Some((&(_, number), weight)) = moves.zip(weight.as_f64().filter(|&weight| weight != 0.0)) {
                let moves = accessors.get(number)?;
                // A target takes no memory, but thousands on each instance would take hours.
                accessors.spend(vectors.len() as u64, &|| format!("/meshes/{}", placement.mesh))?;
                for (vector, &vertex) in vectors.iter_mut().zip(&part.vertices) {
                    *vector =
                        (DVec3::from(*vector) + weight * DVec3::from(moves.get(vertex as usize))).into();
                }
            }
        }
        Ok(Some(vectors))
    }

    /// The joints of the node's skin; none without one.
    fn joints(&mut self, placement: &Placement, accessors: &mut Accessors) -> Result<Rc<[DMat4]>> {
        let (nodes, skins) = (self.scene.list("nodes"), self.scene.list("skins"));
        let Some(node) = placement.node.filter(|&node| !nodes[node]["skin"].is_null()) else {
            return Ok(Rc::default());
        };
        let number =
            Field::new(&nodes[node], &|| format!("/nodes/{node}")).reference("skin", skins.len(), "skins")?;
        if !self.skins.contains_key(&number) {
            let joints =
                node_numbers(&skins[number]["joints"], nodes.len(), &|| format!("/skins/{number}/joints"))?;
            let binds =
                index(&skins[number]["inverseBindMatrices"]).map(|binds| accessors.get(binds)).transpose()?;
            let bind =
                |at| binds.as_ref().map_or(DMat4::IDENTITY, |rows| DMat4::from_cols_array(&rows.get(at)));
            let matrices = joints.iter().enumerate().map(|(at, &joint)| self.stage.worlds[joint] * bind(at));
            self.skins.insert(number, matrices.collect());
        }
        Ok(self.skins[&number].clone())
    }
}

/// The weighted mean of a vertex's joints, if it has any weight.
fn blend(joints: &[DMat4], influences: &[(Rc<Rows>, Rc<Rows>)], vertex: usize) -> Option<DMat4> {
    let (mut sum, mut total) = (DMat4::ZERO, 0.0);
    for (number, weight) in
        influences.iter().flat_map(|(numbers, weights)| numbers.row(vertex).zip(weights.row(vertex)))
    {
        if let Some(&joint) = joints.get(number as usize) {
            (sum, total) = (sum + joint * weight, total + weight);
        }
    }
    (total > 0.0).then(|| sum / total)
}

/// A positive multiple of the inverse transpose, which a matrix that flattens has too.
fn for_normals(matrix: DMat4) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(matrix);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * x.dot(y.cross(z)).signum()
}
