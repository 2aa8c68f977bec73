//! Where the default scene puts its meshes.

use glam::{DMat4, DQuat, DVec3, DVec4};
use serde_json::Value;

use super::numbers;
use super::parts::Accessors;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;
use crate::scene::json::{Field, index, items};

/// The most nodes that a walk may pass, and the most instances. A node with several parents is met once on
/// each path, so a few dozen nodes could keep a walk busy for ever.
const MOST_INSTANCES: usize = 1 << 22;

pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// One appearance of a mesh.
pub(super) struct Placement {
    pub mesh: usize,
    /// None in a file that has no nodes.
    pub node: Option<usize>,
    pub matrix: DMat4,
}

pub(super) struct Stage {
    pub placements: Vec<Placement>,
    /// Each node's transform into the world; the identity for one that the scene lacks.
    pub worlds: Vec<DMat4>,
}

impl Stage {
    pub fn new(scene: &Scene, accessors: &mut Accessors) -> Result<Self> {
        let (nodes, meshes) = (scene.list("nodes"), scene.list("meshes").len());
        let mut stage = Self { placements: Vec::new(), worlds: vec![DMat4::IDENTITY; nodes.len()] };
        if nodes.is_empty() {
            stage.placements.extend((0..meshes).map(|mesh| Placement {
                mesh,
                node: None,
                matrix: DMat4::IDENTITY,
            }));
        }
        let locals: Vec<_> = nodes.iter().map(local_transform).collect();
        let mut waiting: Vec<_> =
            roots(scene)?.into_iter().rev().map(|root| (root, DMat4::IDENTITY)).collect();
        let mut passed = waiting.len();
        while let Some((number, parent)) = waiting.pop() {
            let (node, place) = (&nodes[number], || format!("/nodes/{number}"));
            let world = parent * locals[number];
            stage.worlds[number] = world;
            let children = node_numbers(&node["children"], nodes.len(), &|| place() + "/children")?;
            passed += children.len();
            check_count(passed, &place)?;
            waiting.extend(children.into_iter().rev().map(|child| (child, world)));
            if !node["mesh"].is_null() {
                let mesh = Field::new(node, &place).reference("mesh", meshes, "meshes")?;
                let instances = instances(node, accessors, stage.placements.len(), &place)?;
                let placed = |instance| Placement { mesh, node: Some(number), matrix: world * instance };
                stage.placements.extend(instances.into_iter().map(placed));
            }
        }
        Ok(stage)
    }
}

fn check_count(count: usize, place: &dyn Fn() -> String) -> Result<()> {
    if count > MOST_INSTANCES {
        let cause =
            format!("{}: the scene has more than {MOST_INSTANCES} instances of nodes or meshes", place());
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}

/// The nodes of the default scene, or else of the first. Without any scene, those that have no parent.
fn roots(scene: &Scene) -> Result<Vec<usize>> {
    let (nodes, scenes) = (scene.list("nodes"), scene.list("scenes"));
    if scenes.is_empty() {
        let mut is_child = vec![false; nodes.len()];
        let children = nodes.iter().flat_map(|node| items(&node["children"])).filter_map(index);
        children.filter(|&child| child < nodes.len()).for_each(|child| is_child[child] = true);
        return Ok((0..nodes.len()).filter(|&node| !is_child[node]).collect());
    }
    let number = index(&scene.json["scene"]).filter(|&number| number < scenes.len()).unwrap_or(0);
    node_numbers(&scenes[number]["nodes"], nodes.len(), &|| format!("/scenes/{number}/nodes"))
}

pub(super) fn node_numbers(list: &Value, nodes: usize, place: &dyn Fn() -> String) -> Result<Vec<usize>> {
    let refuse = |item| Error::malformed(format!("{}: {item} is none of the file's {nodes} nodes", place()));
    items(list)
        .iter()
        .map(|item| index(item).filter(|&node| node < nodes).ok_or_else(|| refuse(item)))
        .collect()
}

fn local_transform(node: &Value) -> DMat4 {
    let composed =
        || compose(numbers(&node["translation"]), numbers(&node["rotation"]), numbers(&node["scale"]));
    numbers(&node["matrix"]).map_or_else(composed, |columns| DMat4::from_cols_array(&columns))
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let rotation = rotation.and_then(|rotation| DVec4::from(rotation).try_normalize());
    DMat4::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.map_or(DVec3::ZERO, DVec3::from),
    )
}

/// The transforms of a node's instances, which follow so many `earlier` ones. A plain node has one.
fn instances(
    node: &Value,
    accessors: &mut Accessors,
    earlier: usize,
    place: &dyn Fn() -> String,
) -> Result<Vec<DMat4>> {
    let named = &node["extensions"][INSTANCING]["attributes"];
    let mut column = |name| index(&named[name]).map(|number| accessors.get(number)).transpose();
    let (translations, rotations, scales) = (column("TRANSLATION")?, column("ROTATION")?, column("SCALE")?);
    let columns = [&translations, &rotations, &scales];
    let count = columns.into_iter().flatten().map(|rows| rows.count()).min().unwrap_or(1);
    check_count(earlier + count, place)?;
    let instance = |at| {
        let (translation, scale) = (translations.as_ref(), scales.as_ref());
        compose(
            translation.map(|rows| rows.get(at)),
            rotations.as_ref().map(|rows| rows.get(at)),
            scale.map(|rows| rows.get(at)),
        )
    };
    Ok((0..count).map(instance).collect())
}
