// Runs the conformance suite in the current folder, as far as a mesh that is ready to draw shows it: the class of
// each error, the bits of every position, every triangle, and the float attributes of vertices and corners.
// A scene's GLB is compared byte for byte.
#include <math.h>

#include "support.h"

static const char *const CLASSES[] = {"", "malformed", "truncated", "damaged", "unsupported", "limit"};

static void *allocated(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    CHECK(memory);
    return memory;
}

// The block has the file's exact size, so that a memory checker sees a read beyond it.
static void *load(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    CHECK(file && !fseek(file, 0, SEEK_END));
    *size = (size_t)ftell(file);
    rewind(file);
    void *data = malloc(*size);
    CHECK(fread(data, 1, *size, file) == *size && !fclose(file));
    return data;
}

static unsigned long long number(FILE *text, const char *format) {
    unsigned long long value;
    CHECK(fscanf(text, format, &value) == 1);
    return value;
}

// The bits of an attribute of floats.
static uint32_t *floats(const MeshzMesh *mesh, size_t attribute, size_t count) {
    uint32_t *bits = allocated(count, 4);
    OK(meshz_mesh_copy_attribute(mesh, attribute, MESHZ_FLOAT32, bits, 4 * count, 0));
    return bits;
}

static size_t compare_positions(FILE *text, const uint32_t *positions, const MeshzMeshInfo *info) {
    size_t count;
    char type[4];
    CHECK(fscanf(text, "vertices %zu %3s", &count, type) == 2 && count <= info->vertex_count);
    for (size_t at = 0; at < 3 * count; at++) {
        union { uint64_t bits; double value; } expected = {number(text, "%llx")};
        union { uint32_t bits; float value; } found = {positions[at]};
        float single = (float)(expected.value - info->offset[at % 3]);
        CHECK(!strcmp(type, "f32") ? found.bits == expected.bits : found.value == single || (isnan(single) && isnan(found.value)));
    }
    return count;
}

// Returns whether the faces are triangles that kept their places, so that corners can be compared too.
static int compare_faces(FILE *text, const uint32_t *positions, const uint32_t *indices, const MeshzMeshInfo *info, size_t own) {
    size_t faces = number(text, " faces %llu"), at = 0;
    int in_place = 1;
    for (size_t face = 0; face < faces; face++) {
        size_t corners = number(text, "%llu");
        for (size_t corner = 0; corner < corners; corner++) {
            size_t vertex = number(text, "%llu");
            if (corners != 3 || info->group_count > 1) continue;
            // A copy of a vertex has a number after the mesh's own.
            CHECK(at < info->index_count && (indices[at + corner] == vertex || indices[at + corner] >= own));
            CHECK(!memcmp(positions + 3 * indices[at + corner], positions + 3 * vertex, 12));
        }
        in_place &= corners == 3 && info->group_count == 1;
        at += corners > 2 ? 3 * (corners - 2) : 0;
    }
    CHECK(at == info->index_count);
    return in_place;
}

static size_t compared_attributes;

// `indices` is NULL if corners cannot be compared.
static void compare_attribute(FILE *text, const char *line, const MeshzMesh *mesh, const MeshzMeshInfo *info, const uint32_t *indices, size_t own) {
    char name[64], domain[16], layout[16];
    size_t width, rows, found = 1;
    if (sscanf(line, "attribute \"%63[^\"]\" %15s %*s f32 %15s %zu %zu", name, domain, layout, &width, &rows) != 5) return;
    int on_corners = !strcmp(domain, "corner");
    if (!strcmp(layout, "list") || (on_corners ? !indices : strcmp(domain, "vertex") != 0)) return;
    MeshzAttribute attribute = {.size = sizeof attribute};
    while (meshz_mesh_attribute(mesh, found, &attribute) == MESHZ_OK && strcmp(attribute.name, name)) found++;
    if (found == info->attribute_count || attribute.width != width || attribute.value_type != MESHZ_FLOAT32) return;

    uint32_t *table = allocated(rows * width, 4), *bits = floats(mesh, found, info->vertex_count * width);
    for (size_t at = 0; at < rows * width; at++) table[at] = (uint32_t)number(text, "%llx");
    for (size_t item = 0; item < (on_corners ? info->index_count : own); item++) {
        char word[16];
        size_t row = item;
        if (!strcmp(layout, "indexed") && (fscanf(text, "%15s", word) != 1 || sscanf(word, "%zu", &row) != 1)) continue;
        CHECK(!memcmp(bits + (on_corners ? indices[item] : item) * width, table + row * width, 4 * width));
    }
    compared_attributes++;
    free(table);
    free(bits);
}

static void compare_mesh(FILE *text, const MeshzMesh *mesh) {
    MeshzMeshInfo info = {.size = sizeof info};
    OK(meshz_mesh_info(mesh, &info));
    uint32_t *positions = floats(mesh, 0, 3 * info.vertex_count), *indices = allocated(info.index_count, 4);
    OK(meshz_mesh_copy_indices(mesh, MESHZ_UINT32, indices, 4 * info.index_count));
    size_t own = compare_positions(text, positions, &info);
    const uint32_t *corners = compare_faces(text, positions, indices, &info, own) ? indices : NULL;
    for (char line[256]; fgets(line, sizeof line, text);) compare_attribute(text, line, mesh, &info, corners, own);
    free(positions);
    free(indices);
}

// The answer has the GLB's length, its JSON without the spaces at the end, and all later bytes in hexadecimal.
static void compare_glb(FILE *text, const uint8_t *glb, size_t size) {
    CHECK(number(text, "glb %llu") == size && fgetc(text) == '\n');
    size_t at = 20, end = 20 + (glb[12] | glb[13] << 8 | glb[14] << 16 | (size_t)glb[15] << 24);
    for (int byte; (byte = fgetc(text)) != '\n';) CHECK(at < end && glb[at++] == byte);
    for (; at < size; at++) CHECK(glb[at] == (at < end ? ' ' : number(text, "%2llx")));
}

static void check_valid(const void *data, size_t size, const char *answer) {
    MeshzInfo info = {.size = sizeof info};
    FILE *text = fopen(answer, "r");
    CHECK(text);
    OK(meshz_inspect(data, size, &info));
    if (info.is_scene) {
        MeshzBytes *glb;
        OK(meshz_to_glb(data, size, NULL, &glb));
        compare_glb(text, meshz_bytes_data(glb), meshz_bytes_size(glb));
        meshz_bytes_free(glb);
    } else {
        MeshzMesh *mesh;
        OK(meshz_decode(data, size, NULL, &mesh));
        // A mesh with its files has a line with its name first.
        CHECK(fscanf(text, "mesh %*[^\n] ") == 0);
        compare_mesh(text, mesh);
        meshz_mesh_free(mesh);
    }
    fclose(text);
}

// Only the way to a GLB unpacks every part of a bundle.
static void check_invalid(const void *data, size_t size, const char *class, int is_bundle) {
    MeshzMesh *mesh = NULL;
    MeshzBytes *glb = NULL;
    MeshzStatus status = is_bundle ? meshz_to_glb(data, size, NULL, &glb) : meshz_decode(data, size, NULL, &mesh);
    CHECK(status <= MESHZ_LIMIT && !strcmp(CLASSES[status], class) && !mesh && !glb && *meshz_last_error());
}

int main(void) {
    FILE *manifest = fopen("manifest.tsv", "r");
    CHECK(manifest && fscanf(manifest, "%*[^\n]") == 0);
    size_t valid = 0, invalid = 0, size;
    for (char path[256], answer[256]; fscanf(manifest, "%255s %*s %255s", path, answer) == 2;) {
        subject = path;
        void *data = load(path, &size);
        if (strchr(answer, '/')) {
            check_valid(data, size, answer);
            valid++;
        } else {
            check_invalid(data, size, answer, !strncmp(path, "bundles/", 8));
            invalid++;
        }
        free(data);
    }
    subject = "";
    fclose(manifest);
    CHECK(valid > 0 && invalid > 0 && compared_attributes > 0);
    printf("%zu valid files with %zu compared attributes, and %zu invalid files\n", valid, compared_attributes, invalid);
    return 0;
}
