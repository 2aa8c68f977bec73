//! Whether anything in a scene may depend on the order of vertices or triangles.

use serde_json::Value;

use super::meaning::materials;
use crate::scene::document::Scene;
use crate::scene::json::{self, items};
use crate::scene::primitive::Primitive;

/// Extensions that refer to no vertex or triangle by its number. A name that ends in `_` stands for a family.
const INDIFFERENT: [&str; 24] = [
    "ADOBE_materials_",
    "AGI_articulations",
    "AGI_stk_metadata",
    "CESIUM_RTC",
    "EXT_instance_features",
    "EXT_lights_",
    "EXT_materials_",
    "EXT_mesh_features",
    "EXT_mesh_gpu_instancing",
    "EXT_structural_metadata",
    "EXT_texture_",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_lod",
    "MSFT_packing_",
    "MSFT_texture_dds",
    "OMI_physics_body",
    "OMI_physics_shape",
];

/// Whether the scene has an extension that meshz does not know, which could refer to the order of any primitive.
pub(super) fn has_unknown_extension(scene: &Scene) -> bool {
    let is_known = |name: &str| {
        INDIFFERENT.iter().any(|&known| name == known || known.ends_with('_') && name.starts_with(known))
    };
    let mut found = scene.extensions().into_iter().any(|name| !is_known(name));
    json::each_member(&scene.json, &mut |key, value| {
        found |=
            key == "extensions" && value.as_object().is_some_and(|it| !it.keys().all(|name| is_known(name)));
    });
    found
}

/// Whether a primitive blends, so that its look depends on its order, or numbers its features by its vertices.
pub(super) fn depends_on_order(scene: &Scene, primitive: &Primitive) -> bool {
    let blends =
        |material: usize| scene.list("materials").get(material).is_some_and(|it| it["alphaMode"] == "BLEND");
    let is_implicit = |ids: &Value| ids["attribute"].is_null() && ids["texture"].is_null();
    materials(primitive).any(blends)
        || items(&primitive.json["extensions"]["EXT_mesh_features"]["featureIds"]).iter().any(is_implicit)
}
