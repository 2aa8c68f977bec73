//! An OBJ's material library, as far as glTF can show it.
//!
//! Libraries are written by hand and by every exporter there is, so a line that makes no sense is skipped.

use super::text;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    pub diffuse: Option<[f64; 3]>,
    pub specular: Option<[f64; 3]>,
    pub emissive: Option<[f64; 3]>,
    pub opacity: Option<f64>,
    pub shininess: Option<f64>,
    pub roughness: Option<f64>,
    pub metallic: Option<f64>,
    pub diffuse_map: Option<Map>,
    pub emissive_map: Option<Map>,
    pub normal_map: Option<Map>,
    pub opacity_map: Option<Map>,
    /// The pictures of all other kinds of map.
    pub other_files: Vec<String>,
}

/// A picture, and how texture coordinates are laid on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// Its path from the mesh's folder.
    pub file: String,
    pub scale: [f64; 2],
    pub offset: [f64; 2],
    pub is_clamped: bool,
}

/// The materials and their names. `path` leads from the mesh's folder to the library.
pub fn read(bytes: &[u8], path: &str) -> Vec<(String, Material)> {
    let folder = &path[..path.rfind(['/', '\\']).map_or(0, |slash| slash + 1)];
    let recoded = super::sniff::recode(bytes).ok().flatten();
    let (text, mut materials) =
        (text::decode(recoded.as_deref().unwrap_or(bytes)), Vec::<(String, Material)>::new());
    for (keyword, rest) in text.trim_start_matches('\u{feff}').split(['\n', '\r']).map(first_word) {
        let keyword = keyword.to_ascii_lowercase();
        if keyword == "newmtl" {
            materials.push((rest.to_owned(), Material::default()));
        } else if let Some((_, material)) = materials.last_mut() {
            material.set(&keyword, rest, folder);
        }
    }
    materials
}

impl Material {
    fn set(&mut self, keyword: &str, rest: &str, folder: &str) {
        let numbers = leading_numbers(rest).0;
        let first = numbers.first().copied();
        let color = numbers.first_chunk().copied().or(first.map(|grey| [grey; 3]));
        let map = || Map::parse(rest, folder);
        match keyword {
            "kd" => self.diffuse = color,
            "ks" => self.specular = color,
            "ke" => self.emissive = color,
            "ns" => self.shininess = first,
            "pr" => self.roughness = first,
            "pm" => self.metallic = first,
            "d" => self.opacity = first,
            // Exporters disagree on which way `Tr` runs, but none means a surface that cannot be seen.
            "tr" => {
                self.opacity = self.opacity.or(first.filter(|&clear| clear < 1.0).map(|clear| 1.0 - clear))
            }
            "map_kd" => self.diffuse_map = map(),
            "map_ke" => self.emissive_map = map(),
            "map_d" => self.opacity_map = map(),
            "norm" | "map_kn" => self.normal_map = map(),
            // The ambient map is the diffuse one over again, and the other is a switch.
            "map_ka" | "map_aat" => {}
            _ if keyword.starts_with("map_") || ["bump", "decal", "disp", "refl"].contains(&keyword) => {
                self.other_files.extend(map().map(|map| map.file));
            }
            _ => {}
        }
    }
}

impl Map {
    pub fn new(file: String) -> Self {
        Self { file, scale: [1.0; 2], offset: [0.0; 2], is_clamped: false }
    }

    /// Reads `-s 2 2 1 -clamp on old wall.png`: options, each with a word or some numbers, and then the file.
    fn parse(mut rest: &str, folder: &str) -> Option<Self> {
        let mut map = Self::new(String::new());
        while let (option, values) = first_word(rest)
            && option.starts_with('-')
            && !first_word(values).1.is_empty()
        {
            let (numbers, after) = leading_numbers(values);
            let pair = |usual| [0, 1].map(|at| numbers.get(at).copied().unwrap_or(usual));
            match option {
                "-s" => map.scale = pair(1.0),
                "-o" => map.offset = pair(0.0),
                "-clamp" => map.is_clamped = first_word(values).0 == "on",
                _ => {}
            }
            rest = if numbers.is_empty() { first_word(values).1 } else { after };
        }
        let name = rest.trim_matches('"');
        let is_relative = !name.starts_with(['/', '\\']) && !name.contains(':');
        (!name.is_empty())
            .then(|| Self { file: [if is_relative { folder } else { "" }, name].concat(), ..map })
    }
}

/// A word, and all that follows it.
fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once([' ', '\t']).unwrap_or((text.trim(), ""));
    (word, rest.trim_start())
}

fn leading_numbers(mut text: &str) -> (Vec<f64>, &str) {
    let mut numbers = Vec::new();
    while let (word, rest) = first_word(text)
        && let Some(number) = word.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite())
    {
        numbers.push(number);
        text = rest;
    }
    (numbers, text)
}
