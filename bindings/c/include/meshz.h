// meshz: compress and decode 3D meshes. Generated from the Rust source; do not edit.
//
// Errors    A function that can fail returns a MeshzStatus, and meshz_last_error() then says why. It sets a
//           handle that it would have given to NULL. No input makes a function unwind into its caller.
// Pointers  Every pointer must be valid for the size that goes with it. Options may be NULL, and so may data
//           of size 0 and a handle that is to be freed. The library keeps no pointer of the caller's.
// Structs   Set `size` to the struct's sizeof, and all other members to 0 before you set any. 0 always stands
//           for the default. Later releases add members only at the end.
// Threads   Any function may be called from any thread. Several threads may use one handle at once, as long as
//           all of them pass it as const.

#ifndef MESHZ_H
#define MESHZ_H

#include <stddef.h>
#include <stdint.h>

// How a call ended. Later releases may add kinds of failure.
typedef enum MeshzStatus {
  // It succeeded.
  MESHZ_OK = 0,
  // The file breaks the rules of its format.
  MESHZ_MALFORMED = 1,
  // The file ends before all that it announces.
  MESHZ_TRUNCATED = 2,
  // A checksum does not match.
  MESHZ_DAMAGED = 3,
  // The file or the options need something that this release lacks.
  MESHZ_UNSUPPORTED = 4,
  // The file exceeds the memory limit, or another documented limit.
  MESHZ_LIMIT = 5,
  // An argument cannot be used.
  MESHZ_INVALID = 6,
  // A bug in meshz.
  MESHZ_INTERNAL = 7,
} MeshzStatus;

// A mesh on its way into a file. It holds copies of the caller's arrays.
typedef struct MeshzBuilder MeshzBuilder;

// A file that the library has made.
typedef struct MeshzBytes MeshzBytes;

// A decoded mesh: triangles with one index a vertex.
typedef struct MeshzMesh MeshzMesh;

// A decoder that is fed a compressed mesh as it arrives. Each level of detail builds on the one before.
typedef struct MeshzStream MeshzStream;

// What the header of a file says.
typedef struct MeshzInfo {
  size_t size;
  // The length that the file should have.
  uint64_t file_size;
  // Decoding may add copies of vertices along seams. A scene counts each of its meshes once.
  uint64_t vertex_count;
  uint64_t triangle_count;
  // The box around the vertices; zeros for a scene.
  double bounds_min[3];
  double bounds_max[3];
  // No vertex has moved further than this.
  double max_error;
  // The levels of detail: 1, unless the file is progressive.
  uint32_t lod_count;
  // 1 for a glTF scene, and 0 for a mesh.
  uint32_t is_scene;
} MeshzInfo;

// One level of detail.
typedef struct MeshzLod {
  size_t size;
  uint64_t vertex_count;
  uint64_t triangle_count;
  // How many bytes from the start of the file it needs.
  uint64_t end_byte;
} MeshzLod;

// The choices of decoding.
typedef struct MeshzDecodeOptions {
  size_t size;
  // A file that would decode to more bytes than this is refused. The default is 4 GiB.
  size_t memory_limit;
  // If not 0, triangles and vertices are ordered for a GPU's vertex cache.
  size_t order_for_cache;
} MeshzDecodeOptions;

// The counts of a decoded mesh.
typedef struct MeshzMeshInfo {
  size_t size;
  size_t vertex_count;
  // Three for each triangle. A point cloud has none.
  size_t index_count;
  // The positions are attribute 0.
  size_t attribute_count;
  size_t group_count;
  // What to add to each position. It is zero unless the mesh has doubles far from the origin.
  double offset[3];
} MeshzMeshInfo;

// What an attribute means. It picks the predictor and the precision; MESHZ_OTHER is kept exactly.
typedef uint32_t MeshzRole;

// The type of the numbers in an array.
typedef uint32_t MeshzType;

// Data with one row for each vertex.
typedef struct MeshzAttribute {
  size_t size;
  // In UTF-8. It lasts as long as the mesh.
  const char *name;
  // The numbers in a row. Texture coordinates have 2, and colours 3 or 4.
  size_t width;
  MeshzRole role;
  // Never MESHZ_FLOAT64.
  MeshzType value_type;
} MeshzAttribute;

// The triangles of one material: one draw call.
typedef struct MeshzGroup {
  size_t size;
  // Its name in UTF-8, which lasts as long as the mesh, or NULL.
  const char *material;
  size_t first_index;
  size_t index_count;
} MeshzGroup;

// Speed against size. Every level keeps the same data.
typedef uint32_t MeshzLevel;

// The choices of compression. Set at most one of `bits`, `lossless` and `error`. Without any, a step of the
// grid is at most a sixteenth of the median edge.
typedef struct MeshzCompressOptions {
  size_t size;
  // About how many triangles go into each independently coded chunk.
  size_t chunk_triangles;
  // Move no vertex further than this, in model units.
  double error;
  MeshzLevel level;
  // Round positions to a grid of 2^bits - 1 steps along the longest side.
  uint32_t bits;
  // If not 0, keep every number bit for bit.
  uint32_t lossless;
  // If not 0, keep vertices and triangles in their order.
  uint32_t keep_order;
  // Bits for each octahedral coordinate of a normal; 10 by default.
  uint32_t normal_bits;
  // Bits for each texture coordinate; 12 by default.
  uint32_t uv_bits;
  // If not 0, write levels of detail.
  uint32_t progressive;
  // The coarsest of those keeps at least this many vertices.
  uint32_t base_vertices;
} MeshzCompressOptions;

#define MESHZ_BALANCED 0

#define MESHZ_FAST 1

#define MESHZ_MAX 2

#define MESHZ_INT8 1

#define MESHZ_UINT8 2

#define MESHZ_INT16 3

#define MESHZ_UINT16 4

#define MESHZ_INT32 5

#define MESHZ_UINT32 6

#define MESHZ_FLOAT32 7

#define MESHZ_FLOAT64 8

#define MESHZ_OTHER 0

#define MESHZ_POSITION 1

#define MESHZ_NORMAL 2

#define MESHZ_TEXCOORD 3

#define MESHZ_COLOR 4

#define MESHZ_TANGENT 5

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The release of the library, such as "1.0.0".
const char *meshz_version(void);

// Why this thread's latest failed call failed, in UTF-8. The text lasts until its next call fails.
const char *meshz_last_error(void);

// Reads the header of a .meshz. The start of the file is enough, unless it is a mesh with its textures.
enum MeshzStatus meshz_inspect(const void *data, size_t size, struct MeshzInfo *info);

// The same for one level of detail, where 0 is the coarsest.
enum MeshzStatus meshz_inspect_lod(const void *data, size_t size, uint32_t lod, struct MeshzLod *info);

// Decodes a .meshz to a mesh that is ready to draw. A scene is flattened to one mesh.
enum MeshzStatus meshz_decode(const void *data,
                              size_t size,
                              const struct MeshzDecodeOptions *options,
                              struct MeshzMesh **mesh);

// The same for one level of detail, where 0 is the coarsest. The data need only reach to the level's `end_byte`.
enum MeshzStatus meshz_decode_lod(const void *data,
                                  size_t size,
                                  uint32_t lod,
                                  const struct MeshzDecodeOptions *options,
                                  struct MeshzMesh **mesh);

// Decodes a .meshz to a GLB: a scene whole, and a mesh as a scene that shows it.
enum MeshzStatus meshz_to_glb(const void *data,
                              size_t size,
                              const struct MeshzDecodeOptions *options,
                              struct MeshzBytes **glb);

// Gives the counts of a mesh.
enum MeshzStatus meshz_mesh_info(const struct MeshzMesh *mesh, struct MeshzMeshInfo *info);

// Describes the attribute with this number.
enum MeshzStatus meshz_mesh_attribute(const struct MeshzMesh *mesh,
                                      size_t number,
                                      struct MeshzAttribute *attribute);

// Describes the group with this number. The groups follow each other, and cover all indices.
enum MeshzStatus meshz_mesh_group(const struct MeshzMesh *mesh, size_t number, struct MeshzGroup *group);

// Copies an attribute into a buffer of `capacity` bytes, with `stride` bytes from one row to the next; 0 packs
// them. Bytes between the rows are left alone. `value_type` is the attribute's own or MESHZ_FLOAT32, in which
// colours run from 0 to 1.
enum MeshzStatus meshz_mesh_copy_attribute(const struct MeshzMesh *mesh,
                                           size_t number,
                                           MeshzType value_type,
                                           void *buffer,
                                           size_t capacity,
                                           size_t stride);

// Copies the indices into a buffer of `capacity` bytes, as MESHZ_UINT32 or, for up to 65,535 vertices, as
// MESHZ_UINT16.
enum MeshzStatus meshz_mesh_copy_indices(const struct MeshzMesh *mesh,
                                         MeshzType index_type,
                                         void *buffer,
                                         size_t capacity);

// Frees a mesh.
void meshz_mesh_free(struct MeshzMesh *mesh);

// Makes a decoder that has no bytes yet.
enum MeshzStatus meshz_stream_new(const struct MeshzDecodeOptions *options, struct MeshzStream **stream);

// Takes the next bytes of the file, any number of them.
enum MeshzStatus meshz_stream_feed(struct MeshzStream *stream, const void *data, size_t size);

// Decodes the next level. It succeeds and sets `*mesh` to NULL if that level is not whole yet, or the last has
// been given. After a failure, every later call fails too.
enum MeshzStatus meshz_stream_next(struct MeshzStream *stream,
                                   struct MeshzMesh **mesh);

// 1 once the last level, which is the whole mesh, has been given. A file that ends before that is cut short.
uint32_t meshz_stream_is_done(const struct MeshzStream *stream);

// Frees a decoder. The meshes that it has given live on.
void meshz_stream_free(struct MeshzStream *stream);

// Begins a mesh with its positions: three MESHZ_FLOAT32 or MESHZ_FLOAT64 for each vertex, with `stride` bytes from
// one vertex to the next, or 0 if they are packed. Without triangles it is a point cloud.
enum MeshzStatus meshz_builder_new(size_t vertex_count,
                                   MeshzType value_type,
                                   const void *positions,
                                   size_t stride,
                                   struct MeshzBuilder **builder);

// Sets the triangles: three MESHZ_UINT16 or MESHZ_UINT32 for each.
enum MeshzStatus meshz_builder_set_indices(struct MeshzBuilder *builder,
                                           size_t index_count,
                                           MeshzType index_type,
                                           const void *indices);

// Adds an attribute with a row of `width` numbers for each vertex. `name` is UTF-8. It may be NULL for a role other
// than MESHZ_OTHER, which then gives its own.
enum MeshzStatus meshz_builder_add_attribute(struct MeshzBuilder *builder,
                                             MeshzRole role,
                                             const char *name,
                                             MeshzType value_type,
                                             size_t width,
                                             const void *values,
                                             size_t stride);

// Compresses the mesh to a .meshz.
enum MeshzStatus meshz_compress(const struct MeshzBuilder *builder,
                                const struct MeshzCompressOptions *options,
                                struct MeshzBytes **file);

// Frees a builder.
void meshz_builder_free(struct MeshzBuilder *builder);

// Its first byte. The bytes last as long as the handle.
const uint8_t *meshz_bytes_data(const struct MeshzBytes *file);

// Its length.
size_t meshz_bytes_size(const struct MeshzBytes *file);

// Frees a file.
void meshz_bytes_free(struct MeshzBytes *file);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MESHZ_H */
