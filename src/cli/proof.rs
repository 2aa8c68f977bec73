//! Checks a `.meshz` against its original and the files around that, for `verify` and `compress --verify`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use meshz::{Bundle, Mesh, Scene, Verdict, Warning, WarningKind};

use super::args::Settings;
use super::identity::FileId;
use super::input::Input;
use super::{beside, bundled, progress};

/// What a check has found.
#[derive(Default)]
pub struct Proof {
    /// The first one.
    pub difference: Option<String>,
    /// The file promises the original order, but has another.
    pub is_reordered: bool,
    /// The files around the original that the `.meshz` holds too.
    pub held: Vec<PathBuf>,
    /// The names of those that the original refers to, if the `.meshz` is no bundle.
    pub outside: Vec<String>,
}

/// Reads both, and checks the one against the other. The references of a scene stay within `root`.
pub fn of_files(original: &Input, packed: &Input, root: Option<&Path>, settings: &Settings) -> Result<Proof> {
    let bytes = packed.bytes()?;
    ensure!(meshz::is_meshz(&bytes), "{packed}: is not a .meshz; name the original first");
    let is_scene =
        meshz::is_bundle(&bytes) && Bundle::open(&bytes).map_err(|error| packed.blame(error))?.is_scene();
    let contents = original.contents(settings)?;
    let other_kind =
        |what: &str| Ok(Proof { difference: Some(format!("{packed} holds {what}")), ..Proof::default() });
    match original.scene(&contents, root, settings)? {
        Some(scene) if is_scene => of_scene(&scene, original, &bytes, packed, settings),
        Some(_) => other_kind("one mesh, and no scene"),
        None if is_scene => other_kind("a scene, and not this mesh"),
        None => {
            let (mesh, warnings) = original.parse(&contents, settings)?;
            drop(contents);
            original.warn_of_doubts(&warnings);
            of_mesh((&mesh, &warnings), original, &bytes, packed, settings)
        }
    }
}

impl Proof {
    /// What the reader has left out, as `warnings` say, is in the original alone.
    fn new(verdict: Verdict, warnings: &[Warning]) -> Self {
        let unread = warnings.iter().find(|warning| warning.kind == WarningKind::Dropped);
        let difference = verdict.difference.or(unread.map(ToString::to_string));
        Self { difference, is_reordered: verdict.is_reordered, ..Self::default() }
    }
}

/// Checks `bytes`, which `packed` is to blame for, against the `scene` of `original`.
pub fn of_scene(
    scene: &Scene,
    original: &Input,
    bytes: &[u8],
    packed: &Input,
    settings: &Settings,
) -> Result<Proof> {
    let verify = || meshz::verify_scene(scene, bytes, &settings.decompress_options());
    let verdict = progress::spin(&format!("verifying {original}"), verify)
        .map_err(|error| packed.blame_decoding(error))?;
    let held = bundled::fetched_by(scene, original).into_iter().map(|(path, _)| path).collect();
    Ok(Proof { held, ..Proof::new(verdict, scene.warnings()) })
}

/// The same for a mesh, with the warnings of its reader.
pub fn of_mesh(
    (mesh, warnings): (&Mesh, &[Warning]),
    original: &Input,
    bytes: &[u8],
    packed: &Input,
    settings: &Settings,
) -> Result<Proof> {
    let (options, blame) = (settings.decompress_options(), |error| packed.blame_decoding(error));
    let part = bundled::mesh_part(packed, bytes)?;
    let verify = || meshz::verify(mesh, part, &options);
    let mut proof =
        Proof::new(progress::spin(&format!("verifying {original}"), verify).map_err(blame)?, warnings);
    let referred = bundled::referred_to(mesh, original);
    if !meshz::is_bundle(bytes) {
        proof.outside = referred.into_iter().map(|(name, _)| name).collect();
        return Ok(proof);
    }

    let bundle = Bundle::open(bytes).map_err(blame)?;
    let files = bundle.files(&options).map_err(blame)?;
    let Some(folder) = original.folder() else {
        original.warn("a pipe has no folder, so the bundled files are not compared");
        return Ok(proof);
    };
    for file in files {
        let path = bundled::place(folder, bundle.mesh_name(), &file.name);
        if !beside::holds(&path, &file.bytes) {
            let what = if path.is_file() { "differs from" } else { "has no original at" };
            proof
                .difference
                .get_or_insert_with(|| format!("the bundled {} {what} {}", file.name, path.display()));
        }
        proof.held.push(path);
    }
    let held: HashSet<_> = proof.held.iter().map(|path| FileId::of(path)).collect();
    if let Some((name, _)) =
        referred.iter().find(|(_, path)| !held.contains(&path.as_deref().and_then(FileId::of)))
    {
        proof.difference.get_or_insert_with(|| format!("{name} is not in the bundle"));
    }
    Ok(proof)
}
