//! glTF's materials for those of an OBJ's libraries, and for the textures of a PLY.

use foldhash::HashMap;
use serde_json::{Value, json};

use crate::buffers::Buffers;
use crate::error::Result;
use crate::io::Warning;
use crate::io::mtl::{self, Map, Material};
use crate::mesh::{Mesh, Role};
use crate::scene::Scene;

const TRANSFORM: &str = "KHR_texture_transform";
const CLAMP_TO_EDGE: u32 = 33071;

/// The materials that a mesh may wear, and those that the scene has so far.
pub(super) struct Wardrobe<'a> {
    fetch: &'a mut dyn FnMut(&str) -> Result<Vec<u8>>,
    /// The textures that a PLY names. Each is a material of that name too.
    pub pictures: Vec<String>,
    defined: HashMap<String, Material>,
    /// Whether a name that is not defined is worth a warning.
    has_library: bool,
    /// Whether vertex colours let light through, once that is known.
    is_transparent: Option<bool>,
    materials: HashMap<Option<String>, usize>,
    /// The number of each file's image; none if it cannot be used.
    images: HashMap<String, Option<usize>>,
}

impl<'a> Wardrobe<'a> {
    pub fn new(mesh: &Mesh, fetch: &'a mut dyn FnMut(&str) -> Result<Vec<u8>>, scene: &mut Scene) -> Self {
        let (mut defined, mut has_library, pictures) = (HashMap::default(), false, mesh.comment_textures());
        for library in mesh.referenced_files().iter().filter(|file| !pictures.contains(file)) {
            match fetch(library) {
                Ok(text) => {
                    has_library = true;
                    mtl::read(&text, library)
                        .into_iter()
                        .for_each(|(name, it)| _ = defined.entry(name).or_insert(it));
                }
                Err(error) => {
                    scene.warnings.push(Warning::dropped(format!("materials are left out: {error}")))
                }
            }
        }
        for file in &pictures {
            let diffuse_map = Some(Map::new(file.clone()));
            defined.insert(file.clone(), Material { diffuse_map, ..Material::default() });
        }
        Self {
            fetch,
            pictures,
            defined,
            has_library,
            is_transparent: None,
            materials: HashMap::default(),
            images: HashMap::default(),
        }
    }

    /// The number in `scene` of the material of this name. Faces without one get a matt white, since glTF's
    /// default is a metal, which looks black without an environment.
    pub fn material(&mut self, name: Option<&str>, buffers: &Buffers, scene: &mut Scene) -> usize {
        let only_picture = self.pictures.first().filter(|_| buffers.groups.len() == 1);
        let name = name.map(str::to_owned).or(only_picture.cloned());
        if let Some(&number) = self.materials.get(&name) {
            return number;
        }
        let defined = name.as_ref().and_then(|name| self.defined.get(name)).cloned();
        if let (Some(name), None, true) = (&name, &defined, self.has_library) {
            scene.warnings.push(Warning::remark(format!("no library defines the material {name:?}")));
        }
        let mut json = self.convert(&defined.unwrap_or_default(), buffers, scene);
        if let Some(name) = &name {
            json["name"] = name[..].into();
        }
        *self.materials.entry(name).or_insert(scene.push("materials", json))
    }

    fn convert(&mut self, material: &Material, buffers: &Buffers, scene: &mut Scene) -> Value {
        let mut texture =
            |map: &Option<Map>| self.texture(map.as_ref().filter(|_| buffers.texcoords().is_some())?, scene);
        let [base, glow, normal] =
            [&material.diffuse_map, &material.emissive_map, &material.normal_map].map(&mut texture);
        let unit = |x: f64| x.clamp(0.0, 1.0);
        // Exporters write any colour beside a texture, often black, and mean the texture alone.
        let [red, green, blue] = material.diffuse.filter(|_| base.is_none()).unwrap_or([1.0; 3]).map(unit);
        let alpha = unit(material.opacity.unwrap_or(1.0));
        // The width of a Blinn-Phong highlight, as glTF's roughness.
        let of_highlight = material.shininess.map(|exponent| (2.0 / (exponent.max(0.0) + 2.0)).sqrt().sqrt());
        let roughness = material.roughness.or(of_highlight.filter(|_| material.specular != Some([0.0; 3])));
        // Mesh formats know no back face that is not drawn.
        let mut json = json!({"doubleSided": true, "pbrMetallicRoughness": {
            "baseColorFactor": [red, green, blue, alpha],
            "metallicFactor": unit(material.metallic.unwrap_or(0.0)),
            "roughnessFactor": unit(roughness.unwrap_or(1.0)),
        }});
        let file = |map: &Option<Map>| map.as_ref().map(|map| map.file.clone());
        let is_cut_out = base.is_some() && file(&material.opacity_map) == file(&material.diffuse_map);
        if alpha < 1.0
            || is_cut_out
            || *self.is_transparent.get_or_insert_with(|| has_transparent_vertices(buffers))
        {
            json["alphaMode"] = "BLEND".into();
        }
        if let Some(color) =
            glow.as_ref().map(|_| [1.0; 3]).or(material.emissive).filter(|&it| it != [0.0; 3])
        {
            json["emissiveFactor"] = json!(color.map(unit));
        }
        base.into_iter().for_each(|base| json["pbrMetallicRoughness"]["baseColorTexture"] = base);
        glow.into_iter().for_each(|glow| json["emissiveTexture"] = glow);
        normal.into_iter().for_each(|normal| json["normalTexture"] = normal);
        for file in
            material.other_files.iter().cloned().chain(file(&material.opacity_map).filter(|_| !is_cut_out))
        {
            warn_once(scene, format!("the texture {file:?} is left out, as glTF has no map of its kind"));
        }
        json
    }

    /// A reference to the texture of `map`, if its picture can be had.
    fn texture(&mut self, map: &Map, scene: &mut Scene) -> Option<Value> {
        if !self.images.contains_key(&map.file) {
            let image = self.image(&map.file, scene);
            self.images.insert(map.file.clone(), image);
        }
        let mut texture = json!({"source": self.images[&map.file]?});
        if map.is_clamped {
            texture["sampler"] =
                scene.push("samplers", json!({"wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE})).into();
        }
        let mut reference = json!({"index": scene.push("textures", texture)});
        if (map.scale, map.offset) != ([1.0; 2], [0.0; 2]) {
            // The second coordinate is measured from the other edge.
            let offset = [map.offset[0], 1.0 - map.scale[1] - map.offset[1]];
            reference["extensions"] = json!({TRANSFORM: {"scale": map.scale, "offset": offset}});
            scene.json["extensionsUsed"] = json!([TRANSFORM]);
        }
        Some(reference)
    }

    fn image(&mut self, file: &str, scene: &mut Scene) -> Option<usize> {
        // Exporters often write the path that a picture had on their own machine, and put it beside the mesh.
        let bare = file.rsplit(['/', '\\']).next().filter(|&bare| bare != file);
        let fetched =
            (self.fetch)(file).or_else(|error| bare.and_then(|bare| (self.fetch)(bare).ok()).ok_or(error));
        let fetched = fetched.map_err(|error| format!("a texture is left out: {error}"));
        let typed = fetched.and_then(|bytes| match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => Ok((bytes, "image/png")),
            [0xff, 0xd8, 0xff, ..] => Ok((bytes, "image/jpeg")),
            _ => Err(format!("the texture {file:?} is left out, as glTF takes only PNG and JPEG")),
        });
        let (bytes, media_type) = typed.map_err(|message| warn_once(scene, message)).ok()?;
        let view = scene.add_view(bytes);
        Some(scene.push("images", json!({"name": file, "bufferView": view, "mimeType": media_type})))
    }
}

/// Many scanners write an alpha of 0 everywhere and mean nothing by it.
fn has_transparent_vertices(buffers: &Buffers) -> bool {
    let Some(colors) = buffers.attribute(Role::Color).filter(|colors| colors.width == 4) else {
        return false;
    };
    let full = crate::buffers::full_brightness(colors.values.value_type());
    let alphas = (0..colors.row_count()).filter_map(|vertex| colors.values.number(4 * vertex + 3));
    alphas.clone().any(|alpha| alpha < full) && alphas.clone().any(|alpha| alpha > 0.0)
}

fn warn_once(scene: &mut Scene, message: String) {
    // Repeats come close together, and a full search would be quadratic in the materials.
    if !scene.warnings.iter().rev().take(16).any(|known| known.message == message) {
        scene.warnings.push(Warning::dropped(message));
    }
}
