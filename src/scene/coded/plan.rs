//! The plan: which tables each coded mesh gives, and which content each buffer view shows.

use super::scale::Scale;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Error, Malformed, Result, require};
use crate::scene::table::{Component, ElementType};

/// Where a list of indices comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) enum ListKind {
    /// It is the faces that bear its number.
    Triangles,
    /// It is coded index by index, as a walk over the faces that is expected to be a strip, or a fan.
    Strip,
    Fan,
    /// It counts the corners of all faces, for a shadow.
    Corners,
}

impl ListKind {
    pub fn is_walked(self) -> bool {
        matches!(self, Self::Strip | Self::Fan)
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct SetPlan {
    /// Whether every corner of a face gets a vertex of its own, as in a primitive without indices.
    pub by_corners: bool,
    /// Whether some faces are not those of the first list, so that the mesh has a label on its faces.
    pub has_labels: bool,
    pub lists: Vec<(ListKind, ElementType)>,
    /// For each column, the scales of the tables that it gives. Equal parts at different places have several.
    pub scales: Vec<Vec<Scale>>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::scene) struct MeshPlan {
    /// The first column is the mesh's positions, and the others are its attributes.
    pub columns: Vec<ElementType>,
    /// Whether the last column is a *shadow*: its cells are added to those of the first, and its tables have an
    /// element for each corner.
    pub has_shadow: bool,
    pub sets: Vec<SetPlan>,
}

impl MeshPlan {
    pub fn has_strips(&self) -> bool {
        self.sets.iter().flat_map(|set| &set.lists).any(|list| list.0.is_walked())
    }
}

#[derive(Debug, Default)]
pub(in crate::scene) struct Plan {
    pub meshes: Vec<MeshPlan>,
    /// The content of each view. Contents are numbered as they are decoded: the lists and columns of each set,
    /// then the sequences, then the images and kept views.
    pub views: Vec<usize>,
    /// The images that were files: the number of each, and that of its part among the image parts.
    pub named_images: Vec<(usize, usize)>,
}

impl Plan {
    pub fn write(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.put_varint(self.meshes.len() as u64);
        for mesh in &self.meshes {
            out.put_block(&mesh.columns.iter().map(|column| column.byte()).collect::<Vec<_>>());
            out.put_varint(2 * mesh.sets.len() as u64 + u64::from(mesh.has_shadow));
            for set in &mesh.sets {
                out.put_varint(
                    4 * set.lists.len() as u64 + 2 * u64::from(set.has_labels) + u64::from(set.by_corners),
                );
                out.extend(set.lists.iter().flat_map(|&(kind, element)| [kind as u8, element.byte()]));
                for scales in &set.scales {
                    out.put_varint(scales.len() as u64);
                    scales.iter().for_each(|scale| scale.write(&mut out));
                }
            }
        }
        out.put_varint(self.views.len() as u64);
        // Contents that are shown for the first time mostly follow each other, and those shown again repeat.
        let mut shown = vec![false; self.views.iter().max().map_or(0, |last| last + 1)];
        let mut next = 0;
        for &content in &self.views {
            if std::mem::replace(&mut shown[content], true) {
                out.put_signed(2 * content as i64 + 1);
            } else {
                out.put_signed(2 * (content as i64 - next));
                next = content as i64 + 1;
            }
        }
        for &(image, part) in &self.named_images {
            out.put_varint(image as u64);
            out.put_varint(part as u64);
        }
        out
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut input = ByteReader::new(bytes);
        let mut plan = Self::default();
        for _ in 0..input.count(bytes.len())? {
            let columns = input.block()?.iter().map(|&byte| ElementType::from_byte(byte));
            let columns: Vec<ElementType> = columns.collect::<Result<_, _>>()?;
            require(
                columns.first().is_some_and(|first| first.width() == 3),
                "a coded mesh has no positions",
            )?;
            let code = input.varint()?;
            let has_shadow = code % 2 == 1;
            require(
                !has_shadow || matches!(columns[..], [_, .., last] if last.width() == 3),
                "a shadow has no positions",
            )?;
            let sets = (0..code / 2).map(|_| read_set(&mut input, &columns));
            plan.meshes.push(MeshPlan { sets: sets.collect::<Result<_>>()?, columns, has_shadow });
        }
        let mut next = 0i64;
        for _ in 0..input.count(bytes.len())? {
            let code = input.signed()?;
            let content = if code & 1 == 1 { code >> 1 } else { next + (code >> 1) };
            require((0..1 << 31).contains(&content), "a view has no content")?;
            next = if code & 1 == 1 { next } else { content + 1 };
            plan.views.push(content as usize);
        }
        while !input.rest().is_empty() {
            plan.named_images.push((input.count(1 << 31)?, input.count(1 << 31)?));
        }
        Ok(plan)
    }
}

fn read_set(input: &mut ByteReader, columns: &[ElementType]) -> Result<SetPlan> {
    let code = input.varint()?;
    let mut set = SetPlan { by_corners: code & 1 != 0, has_labels: code & 2 != 0, ..SetPlan::default() };
    for _ in 0..code / 4 {
        let [kind, element] = input.array()?;
        let known = [ListKind::Triangles, ListKind::Strip, ListKind::Fan, ListKind::Corners]
            .get(usize::from(kind))
            .copied();
        let kind = known.ok_or_else(|| Error::unsupported(format!("a list of kind {kind}")))?;
        let element = ElementType::from_byte(element)?;
        require(element.shape == 0 && element.component != Component::F32, "indices are no whole numbers")?;
        require(!(kind.is_walked() && set.by_corners), "a strip is in a set of corners")?;
        set.lists.push((kind, element));
    }
    for column in columns {
        let scales: Vec<Scale> =
            (0..input.count(input.rest().len())?).map(|_| Scale::read(input)).collect::<Result<_>>()?;
        scales.iter().try_for_each(|&scale| check_scale(scale, *column))?;
        set.scales.push(scales);
    }
    Ok(set)
}

pub(super) fn check_scale(scale: Scale, element: ElementType) -> Result<(), Malformed> {
    let fits = match scale {
        Scale::Exact | Scale::Parts(_) => true,
        Scale::Grid { .. } => element.width() == 3,
        Scale::Weights => element.width() == 4,
    };
    require(
        fits && (scale == Scale::Exact || element.component == Component::F32),
        "a scale does not fit its table",
    )
}
