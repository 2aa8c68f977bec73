//! Decodes and writes a `.meshz` chunk by chunk, so that memory does not grow with the mesh.

use anyhow::Result;
use meshz::{DecompressOptions, Info, PieceWriter, Pieces, Progress, Totals};

use super::args::FormatArgs;
use super::input::Input;
use super::output::Output;
use super::save::{self, save};
use super::{progress, textures};

/// PLY and OFF list all vertices before any face. Faces that must wait do so in a file, beyond this many bytes.
const FACES_IN_MEMORY: usize = 1 << 20;

/// Writes the mesh in `bytes`: in pieces where the file and the format allow it, and whole otherwise.
pub fn decode_and_save(
    input: &Input,
    bytes: &[u8],
    options: DecompressOptions,
    output: &Output,
    format: &FormatArgs,
) -> Result<()> {
    let info = meshz::inspect(bytes).map_err(|error| input.blame(error))?;
    if info.chunks > 1 && info.lods.len() == 1 && !save::is_meshz(output, format) {
        let (mut options, counter) = (options.clone(), Progress::default());
        options.progress = Some(counter.clone());
        let work = || save_pieces(input, Pieces::new(bytes, &options), &info, output, format);
        if progress::watch(&format!("decoding {input}"), || counter.get(), work)? {
            return Ok(());
        }
    }
    save(&input.decode(bytes, options)?, output, format)
}

/// Which file an error is about.
enum Fault {
    Input(meshz::Error),
    Output(meshz::Error),
}

impl From<meshz::Error> for Fault {
    fn from(error: meshz::Error) -> Self {
        Self::Input(error)
    }
}

/// Returns false, with nothing written, if the format needs the whole mesh.
fn save_pieces(
    input: &Input,
    pieces: meshz::Result<Pieces>,
    info: &Info,
    output: &Output,
    format: &FormatArgs,
) -> Result<bool> {
    let blame = |error| input.blame_decoding(error);
    let mut pieces = pieces.map_err(blame)?;
    let Some(first) = pieces.next().transpose().map_err(blame)? else { return Ok(false) };
    if (first.mesh.positions.len(), first.mesh.faces.len()) == (info.vertices, info.faces) {
        return save(&first.mesh, output, format).map(|()| true);
    }
    let totals = Totals::new(info.vertices, info.faces, info.triangles);
    let options = save::write_options(&first.mesh, output, format);
    if !options.takes_pieces(&first.mesh, totals) || textures::need_translating(&first.mesh, options.format) {
        return Ok(false);
    }
    let content = save::content(&first.mesh, output, format, &options)?;
    let references = first.mesh.referenced_files();
    #[cfg(target_os = "linux")]
    super::allocator::keep_heap();
    let written = output.write(content, |out| {
        let spool = tempfile::spooled_tempfile_in(FACES_IN_MEMORY, output.scratch_folder());
        let mut writer = PieceWriter::new(out, spool, totals, &options);
        if output.is_file() {
            writer = writer.seeking();
        }
        writer.push(&first.mesh, &first.vertex_ids)?;
        drop(first);
        let streamed =
            pieces.stream(|piece| writer.push(&piece.mesh, &piece.vertex_ids).map_err(Fault::Output));
        streamed.map_err(|fault| match fault {
            Fault::Input(error) => input.blame(error),
            Fault::Output(error) => error.into(),
        })?;
        Ok(writer.finish()?)
    })?;
    save::report_written(&references, output, format, &options, &written);
    Ok(true)
}
