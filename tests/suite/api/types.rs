//! Each type of release 1.0, with its traits, fields and variants.

use super::*;

implements!(Attribute: Auto + Data);
has_fields!(Attribute { name: String, domain: Domain, role: Role, width: usize, values: Values, layout: Layout
    });
implements!(AttributeInfo: Auto + Data + Eq);
has_fields!(AttributeInfo { name: String, domain: Domain, value_type: ValueType, width: usize });
implements!(Bounds: Auto + Copy + Data + Default);
has_only_fields!(Bounds { min: [f64; 3], max: [f64; 3] });
implements!(ByteCounts: Auto + Copy + Data + Default + Eq);
has_fields!(ByteCounts { total: u64, header: u64, connectivity: u64, positions: u64, attributes: u64, other:
    u64 });
implements!(Codec: Auto + Copy + Data + Eq);
has_variants!(Codec { CutBorder, Edgebreaker, StripTree, Valence, Progressive, Cpm });
implements!(Comparison: Auto + Data);
has_fields!(Comparison { rms: f64, max: f64, max_found: f64, diagonal: f64, same_topology: bool });
implements!(Component: Auto + Data + Default);
has_fields!(Component { first_vertex: u32, vertices: usize, edges: usize, faces: usize, boundary_edges: usize,
    boundary_loops: usize, manifold: bool, orientable: bool, area: f64, volume: Option<f64> });
implements!(CompressOptions: Auto + Clone + Debug + Default);
has_fields!(CompressOptions { level: Level, codec: Option<Codec>, precision: Precision, keep_order: bool,
    normal_bits: u32, uv_bits: u32, chunk_triangles: Option<usize>, progressive: ProgressiveOptions, progress:
    Option<Progress> });
implements!(Compressed: Auto + Clone + Debug);
has_fields!(Compressed { bytes: Vec<u8>, max_error: f64, collided_vertices: usize });
implements!(ConnectivityInfo: Auto + Data);
has_fields!(ConnectivityInfo { symbols: Vec<(String, u64)>, checked_tree_nodes: Option<usize> });
implements!(DecodedLod: Auto + Clone + Debug);
has_fields!(DecodedLod { lod: usize, is_finest: bool, mesh: Mesh });
implements!(DecompressOptions: Auto + Clone + Debug + Default);
has_fields!(DecompressOptions { memory_limit: u64, progress: Option<Progress> });
implements!(Distance: Auto + Copy + Data);
const _: fn(f64) -> Distance = Distance::Units;
const _: fn(f64) -> Distance = Distance::Share;
implements!(DistanceMap: Auto + Data);
has_fields!(DistanceMap { mesh: Mesh, distances: Vec<f64> });
implements!(Domain: Auto + Copy + Data + Eq);
has_variants!(Domain { Vertex, Corner, Face, Element });
implements!(Element: Auto + Data);
has_fields!(Element { name: String, count: usize, attributes: Vec<Attribute> });
implements!(Encoding: Auto + Copy + Data + Eq);
has_variants!(Encoding { Text, LittleEndian, BigEndian });
implements!(Error: Debug + Display + From<std::io::Error> + Send + Sync + Unpin + std::error::Error);
implements!(ErrorKind: Auto + Copy + Data + Eq);
has_variants!(ErrorKind { Malformed, Truncated, Damaged, Unsupported, Limit, Invalid, Io });
implements!(Estimator: Auto + Copy + Data + Default + Eq);
has_variants!(Estimator { Quadric, Planes });
implements!(Faces: Auto + Data + Default + Eq + From<Vec<[u32; 3]>> + FromIterator<Vec<u32>> +
    FromIterator<[u32; 3]> + FromIterator<&'static [u32]>);
implements!(Format: Auto + Copy + Data + Eq);
has_variants!(Format { Ply, Obj, Stl, Off });
implements!(Info: Auto + Clone + Debug);
has_fields!(Info { format_version: u32, codec: Codec, level: Level, origin: Option<Origin>, vertices: usize,
    faces: usize, triangles: usize, bounds: Bounds, attributes: Vec<AttributeInfo>, metadata: Vec<Metadata>,
    keeps_order: bool, bits: Option<u32>, step: Option<f64>, max_error: f64, max_cut_border: Option<usize>,
    max_parts: Option<usize>, chunks: usize, decoded_size: u64, bytes: ByteCounts, lods: Vec<Lod> });
implements!(Layout: Auto + Data + Eq);
const _: Layout = Layout::Direct;
const _: fn(Vec<u32>) -> Layout = Layout::Indexed;
const _: fn(Vec<u32>) -> Layout = Layout::List;
implements!(Level: Auto + Copy + Data + Default + Eq + Ord + PartialOrd);
has_variants!(Level { Fast, Balanced, Max });
implements!(Loaded: Auto + Clone + Debug);
has_fields!(Loaded { mesh: Mesh, warnings: Vec<Warning> });
implements!(Lod: Auto + Copy + Data + Eq);
has_fields!(Lod { vertices: usize, triangles: usize, end_byte: u64 });
implements!(LodDecoder: Auto);
implements!(Mesh: Auto + Data + Default);
has_fields!(Mesh { positions: Positions, faces: Faces, attributes: Vec<Attribute>, elements: Vec<Element>,
    metadata: Vec<Metadata>, origin: Option<Origin>, order_matters: bool });
implements!(Metadata: Auto + Data + Eq);
has_fields!(Metadata { key: String, value: Vec<u8> });
implements!(Method: Auto + Copy + Data + Default + Eq);
has_variants!(Method { Collapse, Cluster });
implements!(Origin: Auto + Copy + Data + Eq);
has_fields!(Origin { format: Format, encoding: Encoding });
implements!(Piece: Auto + Clone + Debug);
has_fields!(Piece { mesh: Mesh, vertex_ids: Vec<u32> });
implements!(PieceWriter<Vec<u8>, Vec<u8>>: Auto + Debug);
implements!(Pieces<'static>: Iterator<Item = Result<Piece>> + Send + Sync + Unpin);
implements!(Place: Auto + Copy + Data + Eq);
const _: fn(u64) -> Place = Place::Line;
const _: fn(u64) -> Place = Place::Byte;
implements!(Positions: Auto + Data + Default + From<Vec<[f32; 3]>> + From<Vec<[f64; 3]>>);
const _: fn(Vec<[f32; 3]>) -> Positions = Positions::F32;
const _: fn(Vec<[f64; 3]>) -> Positions = Positions::F64;
implements!(Precision: Auto + Copy + Data + Default);
const _: Precision = Precision::Auto;
const _: fn(u32) -> Precision = Precision::Bits;
const _: fn(Distance) -> Precision = Precision::Error;
const _: Precision = Precision::Lossless;
implements!(Problem: Auto + Data + Eq);
has_fields!(Problem { kind: ProblemKind, count: usize, sites: Vec<Site> });
implements!(ProblemKind: Auto + Copy + Data + Eq);
has_variants!(ProblemKind { NonmanifoldEdges, NonmanifoldVertices, NonorientableSurfaces, MisorientedEdges,
    BoundaryEdges, DuplicateFaces, SelfIntersections, DegenerateFaces, ZeroAreaFaces, InsideOutComponents,
    NonfiniteVertices, CoincidentVertices, UnreferencedVertices });
implements!(Progress: Auto + Clone + Debug + Default);
implements!(ProgressiveOptions: Auto + Copy + Data + Default);
has_fields!(ProgressiveOptions { base_vertices: usize, feature_volume: Option<f64>, feature_distance:
    Option<f64>, avoid_flips: bool });
implements!(Representative: Auto + Copy + Data + Default + Eq);
has_variants!(Representative { Quadric, Vertex });
implements!(Role: Auto + Copy + Data + Eq);
has_variants!(Role { Other, Normal, TexCoord, Color, VertexIndex, FacetNormal, PositionDetail });
implements!(Shortfall: Auto + Copy + Data + Display + Eq);
has_variants!(Shortfall { Topology, Seams, NonManifold, LockedBorder, Grid, Precision });
implements!(Simplified: Auto + Data);
has_fields!(Simplified { mesh: Mesh, error: Option<f64>, grid: Option<u32>, shortfall: Option<Shortfall> });
implements!(SimplifyOptions: Auto + Data + Default);
has_fields!(SimplifyOptions { method: Method, target: Target, estimator: Estimator, representative:
    Representative, lock_border: bool, keep_thin: bool, single_precision: bool, measure_error: bool });
implements!(Site: Auto + Copy + Data + Eq);
const _: fn(u32) -> Site = Site::Vertex;
const _: fn([u32; 2]) -> Site = Site::Edge;
const _: fn(u32) -> Site = Site::Face;
const _: fn([u32; 2]) -> Site = Site::FacePair;
implements!(Split: Auto + Data);
has_fields!(Split { mesh: Mesh, added_vertices: usize, added_by_cutting: usize });
implements!(StmTests: Auto + Copy + Data + Eq);
has_fields!(StmTests { edges_paired: bool, faces_distinct: bool, edge_connected: bool, orientable: bool,
    vertices_manifold: bool });
implements!(Target: Auto + Copy + Data);
const _: fn(f64) -> Target = Target::Ratio;
const _: fn(usize) -> Target = Target::Triangles;
const _: fn(Distance) -> Target = Target::Error;
const _: fn(u32) -> Target = Target::Grid;
implements!(Totals: Auto + Copy + Data + Default + Eq);
has_fields!(Totals { vertices: usize, faces: usize, triangles: usize });
implements!(ValidateOptions: Auto + Data + Default);
has_fields!(ValidateOptions { intersections: bool });
implements!(Validation: Auto + Data);
has_fields!(Validation { vertices: usize, faces: usize, triangles: usize, components: Vec<Component>,
    boundary_loops: usize, euler_characteristic: i64, genus: Option<usize>, manifold: bool, orientable: bool,
    oriented: bool, closed: bool, stm: bool, stm_tests: StmTests, area: f64, volume: Option<f64>,
    self_intersections: Option<usize>, problems: Vec<Problem> });
implements!(ValueType: Auto + Copy + Data + Eq);
has_variants!(ValueType { I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, Text });
implements!(Values: Auto + Data + From<Vec<String>> + From<Vec<f32>> + From<Vec<f64>> + From<Vec<i16>> +
    From<Vec<i32>> + From<Vec<i64>> + From<Vec<i8>> + From<Vec<u16>> + From<Vec<u32>> + From<Vec<u64>> +
    From<Vec<u8>>);
const _: fn(Vec<i8>) -> Values = Values::I8;
const _: fn(Vec<u8>) -> Values = Values::U8;
const _: fn(Vec<i16>) -> Values = Values::I16;
const _: fn(Vec<u16>) -> Values = Values::U16;
const _: fn(Vec<i32>) -> Values = Values::I32;
const _: fn(Vec<u32>) -> Values = Values::U32;
const _: fn(Vec<i64>) -> Values = Values::I64;
const _: fn(Vec<u64>) -> Values = Values::U64;
const _: fn(Vec<f32>) -> Values = Values::F32;
const _: fn(Vec<f64>) -> Values = Values::F64;
const _: fn(Vec<String>) -> Values = Values::Text;
implements!(Warning: Auto + Data + Display + Eq);
has_fields!(Warning { kind: WarningKind, message: String, place: Option<Place> });
implements!(WarningKind: Auto + Copy + Data + Eq);
has_variants!(WarningKind { Dropped, Rounded, Remark });
implements!(Welded: Auto + Data);
has_fields!(Welded { mesh: Mesh, origins: Vec<u32> });
implements!(WriteOptions: Auto + Data);
has_fields!(WriteOptions { format: Format, encoding: Option<Encoding> });
implements!(Written: Auto + Clone + Debug + Default);
has_fields!(Written { warnings: Vec<Warning> });
const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
const _: fn(Result<u8, u8>) -> std::result::Result<u8, u8> = |result| result;
