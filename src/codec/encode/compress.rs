//! The steps that concern the whole mesh, before and after its chunks are coded.

use super::chunk::EncodedChunk;
use super::job::Job;
use super::{attributes, levels};
use crate::attributes::Rounding;
use crate::codec::header::description::{Description, stored_error};
use crate::codec::header::ids::{default_codec, progressive_method};
use crate::codec::header::lattice::Placed;
use crate::codec::header::ledger::{self, Account};
use crate::codec::header::schema::Schema;
use crate::codec::partition::Partition;
use crate::codec::streams::elements;
use crate::codec::streams::preview::Tracks;
use crate::codec::streams::stitches::{self, SeamNumbers};
use crate::connectivity::cut_border::BorderSize;
use crate::container::{self, Kind};
use crate::error::Result;
use crate::mesh::{Mesh, NONE, Positions};
use crate::options::{CompressOptions, Precision, Progress};
use crate::parallel;
use crate::topology::surgery::MAX_TRIANGLES;
use crate::welding::weld;

/// A `.meshz` file, and what compression did to the positions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The file.
    pub bytes: Vec<u8>,
    /// No vertex has moved further than this, in model units.
    pub max_error: f64,
    /// With [`Precision::Bits`] or [`Precision::Error`], how many vertices have landed on the same point as
    /// a vertex that was somewhere else. They are still separate vertices.
    pub collided_vertices: usize,
    /// If [`CompressOptions::vertex_map`] asked for it, the number that each vertex has after decompression.
    pub vertex_map: Option<Vec<u32>>,
}

/// Compresses any mesh. The bytes depend on the mesh and the options alone, not on the machine or its threads.
///
/// ```
/// use meshz::{CompressOptions, DecompressOptions, Mesh, Precision};
///
/// let mesh = Mesh::new(vec![[0.0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.3, 0.0]], vec![[0, 1, 2]]);
/// let mut options = CompressOptions::default();
/// options.precision = Precision::Bits(12);
/// let compressed = meshz::compress(&mesh, &options)?;
/// assert!(compressed.max_error < 0.001);
///
/// let back = meshz::decompress(&compressed.bytes, &DecompressOptions::default())?;
/// assert_eq!(back.faces.len(), 1);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// If the mesh fails [`Mesh::check`], or an option is out of its range.
pub fn compress(mesh: &Mesh, options: &CompressOptions) -> Result<Compressed> {
    let (checked, bounds) = parallel::join(|| mesh.check(), || mesh.positions.bounds());
    checked?;
    Rounding::check(options)?;
    crate::heap::keep_for(mesh.faces.indices().len() / 3);
    let is_bulk = attributes::is_bulk(options);
    let (welded, welding) = (!is_bulk).then(|| weld(mesh)).flatten().unzip();
    let mesh = welded.as_ref().unwrap_or(mesh);
    levels::check(&options.progressive)?;
    let placed = Placed::new(mesh, bounds, options)?;
    let kept = attributes::kept(mesh, options);
    let mut description = Description {
        codec: options.codec.unwrap_or(default_codec(options.level)),
        level: options.level,
        origin: mesh.origin,
        double: matches!(mesh.positions, Positions::F64(_)),
        keeps_order: options.keep_order || mesh.order_matters || !elements::can_renumber(mesh),
        order_matters: mesh.order_matters,
        bounds,
        lattice: placed.lattice.clone(),
        max_error: stored_error(placed.max_error),
        border: BorderSize::default(),
        schema: Schema::new(mesh, kept.iter().map(|kept| kept.attribute))?,
        welding: welding
            .map(|welding| welding.among(&mesh.attributes, kept.iter().map(|kept| kept.attribute))),
    };
    let may_collide = matches!(options.precision, Precision::Bits(_) | Precision::Error(_));
    let chunk_size = chunk_size(mesh, options);
    let (partition, collided_vertices) = parallel::join(
        || Partition::new(&mesh.faces, &placed.points, chunk_size),
        || if may_collide { placed.collided_vertices() } else { 0 },
    );
    let tracks = progressive_method(description.codec)
        .map(|_| Tracks::choose(mesh, &description.schema.attributes))
        .unwrap_or_default();
    let source = Job {
        mesh,
        placed: &placed,
        kept: &kept,
        description: &description,
        partition: partition.as_ref(),
        progressive: &options.progressive,
        tracks: &tracks,
        is_bulk,
        lists_vertices: options.vertex_map || !mesh.elements.is_empty(),
    };
    let count = partition.as_ref().map_or(1, Partition::len);
    options.progress.iter().for_each(|progress| progress.expect(count));
    let chunks = parallel::map(0..count, |chunk| {
        Progress::proceed(&options.progress)?;
        let encoded = source.encode_chunk(chunk);
        options.progress.iter().for_each(|progress| progress.advance(1));
        encoded
    });
    let mut chunks = chunks.into_iter().collect::<Result<Vec<_>>>()?;
    for EncodedChunk { border, rest, .. } in &chunks {
        description.border.vertices = description.border.vertices.max(border.vertices);
        description.border.parts = description.border.parts.max(border.parts);
        description.schema.data_size += rest.attributes.data_size;
    }
    if count > 1 {
        stitch(&mut chunks);
    }
    let mut elements_result = None;
    if !mesh.elements.is_empty() {
        let numbers = (!description.keeps_order).then(|| decoded_numbers(&chunks, &description));
        let columns = elements::encode(&mesh.elements, numbers.as_deref(), options, description.effort());
        description.schema.data_size += columns.data_size;
        chunks[count - 1].section.add(Kind::Elements, 0, columns.bytes);
        elements_result = Some(columns.result);
    }
    let vertex_map = options.vertex_map.then(|| decoded_numbers(&chunks, &description));
    let account = |(place, kept): (usize, &attributes::Kept)| Account {
        bytes: chunks.iter().map(|chunk| chunk.rest.attributes.bytes[place]).sum(),
        rounding: kept.rounding().promise(),
    };
    let accounts: Vec<Account> = kept.iter().enumerate().map(account).collect();
    let layers = levels::layers(chunks.into_iter().map(|chunk| (chunk.coarse, chunk.section)).collect());
    let mut records = description.records();
    records.extend(tracks.record().filter(|_| layers.len() > 1));
    records.push(container::results_record(&layers, elements_result));
    records.extend(ledger::record(&accounts));
    let bytes = container::write(&records, &layers);
    Ok(Compressed { bytes, max_error: description.max_error, collided_vertices, vertex_map })
}

/// Twins are found only within a chunk, so meshes that fit in memory with ease stay whole. Above that, small
/// chunks keep each thread's work near its cache.
fn chunk_size(mesh: &Mesh, options: &CompressOptions) -> usize {
    const LARGEST_WHOLE: usize = 1_000_000;
    let is_large = || mesh.faces.triangle_count().max(mesh.positions.len()) > LARGEST_WHOLE;
    let size = match options.chunk_triangles {
        None if is_large() => LARGEST_WHOLE / 4,
        None | Some(0) => usize::MAX,
        Some(size) => size,
    };
    size.min(MAX_TRIANGLES / 2)
}

/// Adds the streams that join the chunks.
fn stitch(chunks: &mut [EncodedChunk]) {
    // For each indexed attribute and each of its rows, how many chunks have it.
    let mut users: Vec<Vec<u8>> = vec![Vec::new(); chunks[0].rest.attributes.rows.len()];
    for chunk in &*chunks {
        for (users, rows) in users.iter_mut().zip(&chunk.rest.attributes.rows) {
            for row in rows.iter().map(|&row| row as usize) {
                users.resize(users.len().max(row + 1), 0);
                users[row] = users[row].saturating_add(1);
            }
        }
    }
    let mut seams: Vec<SeamNumbers> = (0..=users.len()).map(|_| SeamNumbers::default()).collect();
    for EncodedChunk { section, rest, .. } in chunks {
        let mut tables = vec![seams[0].stitch(rest.shared.iter().copied())];
        for ((seams, users), rows) in seams[1..].iter_mut().zip(&users).zip(&rest.attributes.rows) {
            tables.push(
                seams.stitch((0..).zip(rows.iter().copied()).filter(|&(_, row)| users[row as usize] > 1)),
            );
        }
        if tables.iter().any(|stitches| !stitches.is_empty()) {
            section.size.repeated_vertices = tables[0].iter().filter(|stitch| stitch.1.is_some()).count();
            section.add(Kind::Stitches, 0, stitches::encode(&tables));
            section.result.add_stitches(&tables);
        }
    }
}

/// The number that each vertex of the mesh has once all chunks are decoded.
fn decoded_numbers(chunks: &[EncodedChunk], description: &Description) -> Vec<u32> {
    // The vertices of a welded mesh come back from the rows of its last table.
    let vertices = chunks.iter().flat_map(|chunk| match chunk.rest.attributes.rows.last() {
        Some(rows) if description.welding.is_some() => rows,
        _ => &chunk.rest.vertices,
    });
    let vertex_count = vertices.clone().max().map_or(0, |&last| last + 1);
    if description.keeps_order {
        return (0..vertex_count).collect();
    }
    let (mut numbers, mut count) = (vec![NONE; vertex_count as usize], 0);
    for &vertex in vertices {
        if numbers[vertex as usize] == NONE {
            numbers[vertex as usize] = count;
            count += 1;
        }
    }
    numbers
}
