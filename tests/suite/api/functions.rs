//! Each function and constant of release 1.0, called with its own signature.

use super::*;

fn attribute_new(a: impl Into<String>, b: Domain, c: usize, d: impl Into<Values>) -> Attribute {
    Attribute::new(a, b, c, d) }
fn attribute_with_role(a: Attribute, b: Role) -> Attribute { Attribute::with_role(a, b) }
fn attribute_with_layout(a: Attribute, b: Layout) -> Attribute { Attribute::with_layout(a, b) }
fn attribute_row_count(a: &Attribute) -> usize { Attribute::row_count(a) }
fn attribute_places(a: &Attribute, b: usize) -> Range<usize> { Attribute::places(a, b) }
fn bounds_longest_side(a: &Bounds) -> f64 { Bounds::longest_side(a) }
fn bounds_diagonal(a: &Bounds) -> f64 { Bounds::diagonal(a) }
const _: &[Codec] = Codec::ALL;
fn codec_name(a: Codec) -> &'static str { Codec::name(a) }
fn component_euler_characteristic(a: &Component) -> i64 { Component::euler_characteristic(a) }
fn component_genus(a: &Component) -> Option<usize> { Component::genus(a) }
fn distance_in_units(a: Distance, b: f64) -> f64 { Distance::in_units(a, b) }
fn domain_name(a: Domain) -> &'static str { Domain::name(a) }
fn element_new(a: impl Into<String>, b: usize, c: Vec<Attribute>) -> Element { Element::new(a, b, c) }
fn error_in_file(a: Error, b: impl AsRef<Path>) -> Error { Error::in_file(a, b) }
fn error_kind(a: &Error) -> ErrorKind { Error::kind(a) }
fn error_place(a: &Error) -> Option<Place> { Error::place(a) }
fn error_path(a: &Error) -> Option<&Path> { Error::path(a) }
fn error_io_error(a: &Error) -> Option<&std::io::Error> { Error::io_error(a) }
fn faces_new() -> Faces { Faces::new() }
fn faces_push(a: &mut Faces, b: &[u32]) { Faces::push(a, b) }
fn faces_len(a: &Faces) -> usize { Faces::len(a) }
fn faces_is_empty(a: &Faces) -> bool { Faces::is_empty(a) }
fn faces_triangle_count(a: &Faces) -> usize { Faces::triangle_count(a) }
fn faces_indices(a: &Faces) -> &[u32] { Faces::indices(a) }
fn faces_indices_mut(a: &mut Faces) -> &mut [u32] { Faces::indices_mut(a) }
fn faces_as_triangles(a: &Faces) -> Option<&[[u32; 3]]> { Faces::as_triangles(a) }
fn faces_corners(a: &Faces, b: usize) -> Range<usize> { Faces::corners(a, b) }
fn faces_get(a: &Faces, b: usize) -> &[u32] { Faces::get(a, b) }
fn faces_iter(a: &Faces) -> impl ExactSizeIterator<Item = &[u32]> + Clone + '_ { Faces::iter(a) }
const _: &[Format] = Format::ALL;
fn format_name(a: Format) -> &'static str { Format::name(a) }
const _: u32 = Layout::NO_ROW;
const _: &[Level] = Level::ALL;
fn level_name(a: Level) -> &'static str { Level::name(a) }
fn lod_decoder_new(a: &DecompressOptions) -> LodDecoder { LodDecoder::new(a) }
fn lod_decoder_feed(a: &mut LodDecoder, b: &[u8]) { LodDecoder::feed(a, b) }
fn lod_decoder_next_lod(a: &mut LodDecoder) -> Result<Option<DecodedLod>> { LodDecoder::next_lod(a) }
fn lod_decoder_finish(a: LodDecoder) -> Result<()> { LodDecoder::finish(a) }
fn mesh_materials(a: &Mesh) -> Vec<&str> { Mesh::materials(a) }
fn mesh_referenced_files(a: &Mesh) -> Vec<String> { Mesh::referenced_files(a) }
const _: usize = Mesh::MAX_COUNT;
fn mesh_check(a: &Mesh) -> Result<()> { Mesh::check(a) }
fn mesh_new(a: impl Into<Positions>, b: impl Into<Faces>) -> Mesh { Mesh::new(a, b) }
fn mesh_attribute<'s>(a: &'s Mesh, b: &str) -> Option<&'s Attribute> { Mesh::attribute(a, b) }
fn metadata_new(a: impl Into<String>, b: impl Into<Vec<u8>>) -> Metadata { Metadata::new(a, b) }
fn origin_new(a: Format, b: Encoding) -> Origin { Origin::new(a, b) }
fn piece_writer_new<Out: Write, Spool: Read + Write + Seek>(a: Out, b: Spool, c: Totals, d: &WriteOptions) ->
    PieceWriter<Out, Spool> { PieceWriter::new(a, b, c, d) }
fn piece_writer_seeking<Out: Write + Seek, Spool: Read + Write + Seek>(a: PieceWriter<Out, Spool>) ->
    PieceWriter<Out, Spool> { PieceWriter::seeking(a) }
fn piece_writer_push<Out: Write, Spool: Read + Write + Seek>(a: &mut PieceWriter<Out, Spool>, b: &Mesh, c:
    &[u32]) -> Result<()> { PieceWriter::push(a, b, c) }
fn piece_writer_finish<Out: Write, Spool: Read + Write + Seek>(a: PieceWriter<Out, Spool>) -> Result<Written>
    { PieceWriter::finish(a) }
fn pieces_new<'a>(a: &'a [u8], b: &DecompressOptions) -> Result<Pieces<'a>> { Pieces::new(a, b) }
fn pieces_stream<'a, E: From<Error>>(a: Pieces<'a>, b: impl FnMut(Piece) -> Result<(), E>) -> Result<(), E> {
    Pieces::stream(a, b) }
fn positions_len(a: &Positions) -> usize { Positions::len(a) }
fn positions_is_empty(a: &Positions) -> bool { Positions::is_empty(a) }
fn positions_get(a: &Positions, b: usize) -> [f64; 3] { Positions::get(a, b) }
fn positions_iter(a: &Positions) -> impl ExactSizeIterator<Item = [f64; 3]> + '_ { Positions::iter(a) }
fn positions_bounds(a: &Positions) -> Bounds { Positions::bounds(a) }
fn problem_kind_name(a: ProblemKind) -> &'static str { ProblemKind::name(a) }
fn problem_kind_meaning(a: ProblemKind) -> &'static str { ProblemKind::meaning(a) }
fn progress_get(a: &Progress) -> (u64, u64) { Progress::get(a) }
const _: u32 = Target::MAX_GRID;
fn totals_new(a: usize, b: usize, c: usize) -> Totals { Totals::new(a, b, c) }
fn validation_count(a: &Validation, b: ProblemKind) -> usize { Validation::count(a, b) }
fn value_type_name(a: ValueType) -> &'static str { ValueType::name(a) }
fn values_value_type(a: &Values) -> ValueType { Values::value_type(a) }
fn values_len(a: &Values) -> usize { Values::len(a) }
fn values_is_empty(a: &Values) -> bool { Values::is_empty(a) }
fn values_number(a: &Values, b: usize) -> Option<f64> { Values::number(a, b) }
fn warning_is_loss(a: &Warning) -> bool { Warning::is_loss(a) }
fn write_options_takes_pieces(a: &WriteOptions, b: &Mesh, c: Totals) -> bool { WriteOptions::takes_pieces(a,
    b, c) }
fn write_options_new(a: Format) -> WriteOptions { WriteOptions::new(a) }
fn write_options_with_encoding(a: WriteOptions, b: Encoding) -> WriteOptions { WriteOptions::with_encoding(a,
    b) }
fn write_options_encoding_for(a: &WriteOptions, b: &Mesh) -> Result<Encoding> { WriteOptions::encoding_for(a,
    b) }
fn compare(a: &Mesh, b: &Mesh) -> Result<Comparison> { meshz::compare(a, b) }
fn compress(a: &Mesh, b: &CompressOptions) -> Result<Compressed> { meshz::compress(a, b) }
fn decompress(a: &[u8], b: &DecompressOptions) -> Result<Mesh> { meshz::decompress(a, b) }
fn decompress_lod(a: &[u8], b: usize, c: &DecompressOptions) -> Result<Mesh> { meshz::decompress_lod(a, b, c)
    }
fn distance_map(a: &Mesh, b: &Mesh) -> Result<DistanceMap> { meshz::distance_map(a, b) }
fn inspect(a: impl Read) -> Result<Info> { meshz::inspect(a) }
fn inspect_connectivity(a: &[u8], b: &DecompressOptions) -> Result<ConnectivityInfo> {
    meshz::inspect_connectivity(a, b) }
fn is_meshz(a: &[u8]) -> bool { meshz::is_meshz(a) }
fn read(a: &[u8]) -> Result<Loaded> { meshz::read(a) }
fn simplify(a: &Mesh, b: &SimplifyOptions) -> Result<Simplified> { meshz::simplify(a, b) }
fn simplify_lods(a: &Mesh, b: &SimplifyOptions, c: usize) -> Result<Vec<Simplified>> { meshz::simplify_lods(a,
    b, c) }
fn split_nonmanifold(a: &Mesh) -> Result<Split> { meshz::split_nonmanifold(a) }
fn validate(a: &Mesh, b: &ValidateOptions) -> Result<Validation> { meshz::validate(a, b) }
fn weld(a: &Mesh) -> Result<Welded> { meshz::weld(a) }
fn write(a: &Mesh, b: impl Write, c: &WriteOptions) -> Result<Written> { meshz::write(a, b, c) }
