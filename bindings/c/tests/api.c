// Every function on its own arrays, and on arguments that it must refuse.
#include <pthread.h>

#include "support.h"

enum { SIDE = 20, VERTICES = SIDE * SIDE, INDICES = 6 * (SIDE - 1) * (SIDE - 1) };

typedef struct {
    float position[3];
    uint8_t color[3];
    int16_t id;
} Vertex;

static Vertex vertices[VERTICES];
static uint16_t indices[INDICES];

static MeshzBuilder *sheet(void) {
    for (int k = 0, at = 0; k < VERTICES; k++) {
        vertices[k] = (Vertex){{(float)(k % SIDE), (float)(k / SIDE), (float)(k * k % 7) / 9}, {255, 51, 0}, (int16_t)-k};
        const int cell[] = {k, k + 1, k + SIDE + 1, k, k + SIDE + 1, k + SIDE};
        for (int corner = 0; corner < 6 && k % SIDE < SIDE - 1 && k / SIDE < SIDE - 1; corner++)
            indices[at++] = (uint16_t)cell[corner];
    }
    MeshzBuilder *builder;
    OK(meshz_builder_new(VERTICES, MESHZ_FLOAT32, vertices->position, sizeof(Vertex), &builder));
    OK(meshz_builder_set_indices(builder, INDICES, MESHZ_UINT16, indices));
    OK(meshz_builder_add_attribute(builder, MESHZ_COLOR, NULL, MESHZ_UINT8, 3, vertices->color, sizeof(Vertex)));
    OK(meshz_builder_add_attribute(builder, MESHZ_OTHER, "id", MESHZ_INT16, 1, &vertices->id, sizeof(Vertex)));
    return builder;
}

static void *round_trip(void *builder) {
    MeshzBytes *file, *glb;
    MeshzMesh *mesh;
    MeshzCompressOptions options = {.size = sizeof options, .lossless = 1, .keep_order = 1};
    OK(meshz_compress(builder, &options, &file));
    OK(meshz_decode(meshz_bytes_data(file), meshz_bytes_size(file), NULL, &mesh));

    Vertex back[VERTICES];
    uint32_t wide[INDICES];
    float colors[VERTICES][3];
    memset(back, 7, sizeof back);
    OK(meshz_mesh_copy_attribute(mesh, 0, MESHZ_FLOAT32, back->position, sizeof back, sizeof(Vertex)));
    OK(meshz_mesh_copy_attribute(mesh, 2, MESHZ_INT16, &back->id, sizeof back - offsetof(Vertex, id), sizeof(Vertex)));
    OK(meshz_mesh_copy_attribute(mesh, 1, MESHZ_FLOAT32, colors, sizeof colors, 0));
    OK(meshz_mesh_copy_indices(mesh, MESHZ_UINT32, wide, sizeof wide));
    for (int k = 0; k < VERTICES; k++) {
        CHECK(!memcmp(back[k].position, vertices[k].position, 12) && back[k].id == -k);
        CHECK(back[k].color[0] == 7 && colors[k][1] == 0.2f);
    }
    for (int k = 0; k < INDICES; k++) CHECK(wide[k] == indices[k]);

    MeshzAttribute color = {.size = sizeof color};
    OK(meshz_mesh_attribute(mesh, 1, &color));
    CHECK(!strcmp(color.name, "color") && color.role == MESHZ_COLOR && color.value_type == MESHZ_UINT8 && color.width == 3);
    CHECK(meshz_mesh_attribute(mesh, 3, &color) == MESHZ_INVALID);
    CHECK(!strcmp(meshz_last_error(), "there is no attribute 3: the mesh has 3"));
    CHECK(meshz_mesh_copy_indices(mesh, MESHZ_UINT32, wide, sizeof wide - 1) == MESHZ_INVALID);
    CHECK(meshz_mesh_copy_attribute(mesh, 0, MESHZ_FLOAT32, back, sizeof back, 8) == MESHZ_INVALID);
    CHECK(meshz_mesh_copy_attribute(mesh, 0, MESHZ_FLOAT32, back, sizeof back, SIZE_MAX) == MESHZ_INVALID);
    CHECK(meshz_mesh_copy_attribute(mesh, 0, MESHZ_UINT8, back, sizeof back, 0) == MESHZ_INVALID);

    OK(meshz_to_glb(meshz_bytes_data(file), meshz_bytes_size(file), NULL, &glb));
    CHECK(!memcmp(meshz_bytes_data(glb), "glTF", 4) && meshz_bytes_size(glb) > 12 * VERTICES);
    meshz_bytes_free(glb);
    meshz_mesh_free(mesh);
    meshz_bytes_free(file);
    return NULL;
}

static size_t index_count(MeshzMesh *mesh) {
    MeshzMeshInfo info = {.size = sizeof info};
    OK(meshz_mesh_info(mesh, &info));
    meshz_mesh_free(mesh);
    return info.index_count;
}

static void levels(const MeshzBuilder *builder) {
    MeshzBytes *file;
    MeshzStream *stream;
    MeshzMesh *mesh;
    MeshzCompressOptions options = {.size = sizeof options, .progressive = 1, .bits = 12};
    MeshzDecodeOptions ordered = {.size = sizeof ordered, .order_for_cache = 1};
    MeshzInfo info = {.size = sizeof info};
    OK(meshz_compress(builder, &options, &file));
    const uint8_t *data = meshz_bytes_data(file);
    OK(meshz_inspect(data, meshz_bytes_size(file), &info));
    CHECK(info.lod_count > 1 && info.file_size == meshz_bytes_size(file) && info.bounds_max[0] == SIDE - 1);
    OK(meshz_stream_new(&ordered, &stream));
    uint32_t given = 0;
    for (size_t at = 0; at < info.file_size; at++) {
        CHECK(!meshz_stream_is_done(stream));
        OK(meshz_stream_feed(stream, data + at, 1));
        OK(meshz_stream_next(stream, &mesh));
        if (!mesh) continue;
        MeshzLod lod = {.size = sizeof lod};
        OK(meshz_inspect_lod(data, at + 1, given, &lod));
        CHECK(lod.end_byte == at + 1 && index_count(mesh) == 3 * lod.triangle_count);
        OK(meshz_decode_lod(data, at + 1, given++, NULL, &mesh));
        CHECK(index_count(mesh) == 3 * lod.triangle_count);
    }
    CHECK(given == info.lod_count && meshz_stream_is_done(stream));
    CHECK(meshz_decode_lod(data, info.file_size, given, NULL, &mesh) == MESHZ_INVALID && !mesh);
    MeshzDecodeOptions tight = {.size = sizeof tight, .memory_limit = 100};
    CHECK(meshz_decode(data, info.file_size, &tight, &mesh) == MESHZ_LIMIT);

    // A program of another release has shorter or longer structs.
    MeshzInfo shorter = {.size = offsetof(MeshzInfo, triangle_count)};
    OK(meshz_inspect(data, info.file_size, &shorter));
    CHECK(shorter.vertex_count == VERTICES && shorter.triangle_count == 0);
    struct { MeshzDecodeOptions known; size_t later; } longer = {{.size = sizeof longer}, 0};
    OK(meshz_decode(data, info.file_size, &longer.known, &mesh));
    CHECK(index_count(mesh) == INDICES);
    longer.later = 1;
    CHECK(meshz_decode(data, info.file_size, &longer.known, &mesh) == MESHZ_UNSUPPORTED);
    meshz_stream_free(stream);
    meshz_bytes_free(file);
}

static void refusals(MeshzBuilder *builder) {
    MeshzBuilder *other;
    MeshzBytes *file;
    MeshzMesh *mesh;
    MeshzCompressOptions unsized = {0}, clashing = {.size = sizeof clashing, .bits = 9, .lossless = 1};
    CHECK(meshz_compress(builder, &unsized, &file) == MESHZ_INVALID && !file);
    CHECK(meshz_compress(builder, &clashing, &file) == MESHZ_INVALID);
    CHECK(meshz_compress(NULL, NULL, &file) == MESHZ_INVALID && meshz_compress(builder, NULL, NULL) == MESHZ_INVALID);
    CHECK(meshz_decode(NULL, 9, NULL, &mesh) == MESHZ_INVALID && meshz_decode(NULL, 0, NULL, &mesh) == MESHZ_TRUNCATED);
    CHECK(meshz_builder_new(3, MESHZ_FLOAT32, NULL, 16, &other) == MESHZ_INVALID);
    CHECK(meshz_builder_new(SIZE_MAX, MESHZ_FLOAT32, vertices, 0, &other) == MESHZ_INVALID);
    CHECK(meshz_builder_new(3, 99, vertices, 0, &other) == MESHZ_INVALID && !other);
    CHECK(meshz_builder_add_attribute(builder, MESHZ_OTHER, NULL, MESHZ_UINT8, 1, vertices, 0) == MESHZ_INVALID);
    CHECK(meshz_builder_set_indices(builder, 4, MESHZ_UINT16, indices) == MESHZ_INVALID);
    OK(meshz_builder_set_indices(builder, 3, MESHZ_UINT32, (uint32_t[]){0, 1, VERTICES}));
    CHECK(meshz_compress(builder, NULL, &file) == MESHZ_INVALID && strstr(meshz_last_error(), "uses vertex 400"));
    meshz_mesh_free(NULL);
}

int main(void) {
    MeshzBuilder *builder = sheet();
    pthread_t threads[3];
    for (int k = 0; k < 3; k++) CHECK(!pthread_create(&threads[k], NULL, round_trip, builder));
    for (int k = 0; k < 3; k++) CHECK(!pthread_join(threads[k], NULL));
    // Each thread has its own latest error.
    CHECK(!*meshz_last_error() && meshz_version()[0] == '1');
    levels(builder);
    refusals(builder);
    meshz_builder_free(builder);
    return 0;
}
